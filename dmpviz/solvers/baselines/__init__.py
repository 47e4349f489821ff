"""The methods that DMP is compared with."""
