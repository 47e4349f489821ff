"""A table's first rows, and what each column was taken for."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

EXCERPT_ROWS = 5

# The columns of each role, by position. A role is called after the argument that states it.
Roles: TypeAlias = Mapping[str, tuple[int, ...]]


@dataclass(frozen=True)
class Excerpt:
    names: Sequence[str]
    rows: Sequence[Sequence[str]]  # each has a cell for every name
    row_count: int  # of the whole table
    roles: Roles = field(default_factory=dict)  # as far as the reading came
    guessed: Collection[str] = ()  # those of the roles that nothing states

    def role_of(self, column: int) -> str | None:
        return next((role for role, columns in self.roles.items() if column in columns), None)

    def with_role(self, column: int, role: str | None, shared: Collection[str] = ()) -> Roles:
        """The roles once ``column`` has this one. Only those in ``shared`` can have several.

        A column that loses the role gets the one that ``column`` had, so two can be swapped.
        """
        old = self.role_of(column)
        roles = {
            name: tuple(at for at in held if at != column) for name, held in self.roles.items()
        }
        if role is not None:
            held = roles.get(role, ())
            roles[role] = tuple(sorted((*held, column))) if role in shared else (column,)
            if old is not None and role not in shared and not roles[old]:
                roles[old] = held[:1]
        return roles

    def stating(self, roles: Roles) -> dict[str, object]:
        """The arguments for roles of one column each. An empty name says that none has the role."""
        return {role: self.names[held[0]] if held else "" for role, held in roles.items()}
