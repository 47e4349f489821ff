"""Reading networks from files as people save them. `recognise.read` is the way in.

A file is unpacked, decoded, and parsed into a `Listing` of its rows. `assemble` then merges those
into a `Network`. What cannot be told from the file raises `AmbiguityError`.
"""
