"""On a network with layers, each contact rate of a scenario has a value for each layer.

Its name is ``lam.school``. A layer without a value of its own has that of ``lam``.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from dmpviz.base.checks import shown
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import Parameter


def rate_of(name: str) -> str:
    """``lam`` for ``lam.school``. No rate has a dot in its name, though a layer may."""
    return name.partition(".")[0]


def can_be_layered(parameter: Parameter) -> bool:
    return parameter.is_chance and parameter.per == "edge" and not parameter.rarely_used


def for_each_layer(parameter: Parameter, layers: Sequence[str]) -> Iterator[Parameter]:
    for layer in layers:
        about = f"{parameter.help} This one holds for those who meet in the layer {layer}."
        yield replace(
            parameter, name=f"{parameter.name}.{layer}", meaning=layer, help=about, per=""
        )


def check_layer_names(names: Sequence[str], layers: Sequence[str]) -> None:
    for name in names:
        if (layer := name.partition(".")[2]) not in layers:
            raise InputError(
                f"{shown(name)} names the unknown layer {shown(layer)}. "
                f"The network's layers are: {', '.join(map(shown, layers)) or 'none'}."
            )
