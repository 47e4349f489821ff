"""The roles of an edge list's columns as a visitor sees them, and the options that state them."""

from dataclasses import replace

from dmpviz.reading.excerpt import Excerpt, Roles
from dmpviz.reading.upload import Upload

_FROM, _TO = "ends from", "ends to"
TITLES = {
    _FROM: "From",
    _TO: "To",
    "time": "Time",
    "until": "End time",
    "layers": "Layer",
    f"{_FROM} each": "Also from",
    f"{_TO} each": "Also to",
    f"{_FROM} joined": "From, part 2",
    f"{_TO} joined": "To, part 2",
    "key": "Person",
    "groups": "Group",
}
_FURTHER_ENDS = [role for role in TITLES if role.endswith(("each", "joined"))]
_OF_PEOPLE = ("key", "groups")
SHARED = [*_FURTHER_ENDS, "groups"]


def edge_excerpt(upload: Upload, with_times: bool) -> Excerpt | None:
    """The times get their roles only after the file is read."""
    excerpt = upload.excerpt
    if excerpt is None or not (with_times and upload.is_read and upload.has_times):
        return excerpt
    times, positions = upload.times, upload.listing().positions
    named = {"time": times.time or "", "until": times.until or ""}
    roles = {role: (positions[name],) for role, name in named.items() if name in positions}
    guessed = [*excerpt.guessed, *["time"] * bool(times.guess)]
    return replace(excerpt, roles={**excerpt.roles, **roles}, guessed=guessed)


def of_one_kind(before: Roles, roles: Roles) -> Roles:
    """A row is an edge or a person, and the role that was given last says which."""
    given = [role for role, held in roles.items() if set(held) - set(before.get(role, ()))]
    kinds = {role in _OF_PEOPLE for role in given}
    return {role: held for role, held in roles.items() if {role in _OF_PEOPLE} >= kinds}


def lack_in(roles: Roles) -> str:
    """What to do before these roles can be read. Empty once they can."""
    if any(map(roles.get, _OF_PEOPLE)):
        return "" if roles.get("groups") else "Choose a Group, such as the household."
    if lacking := [TITLES[role] for role in (_FROM, _TO) if not roles.get(role)]:
        return f"Choose the column for {' and the one for '.join(lacking)}."
    more = [role for role in _FURTHER_ENDS if roles.get(role)]
    if len(more) > 1 and any(role.endswith("each") for role in more):
        return f"{TITLES[more[0]]} and {TITLES[more[1]]} do not go together. Take one of them off."
    return ""


def options_for(excerpt: Excerpt, roles: Roles) -> dict[str, object]:
    """The ends are stated only once they are changed, so that a guess stays marked as one."""

    def spelled(at: int) -> str | int:
        return at if excerpt.names[at] == f"column {at + 1}" else excerpt.names[at]

    def end(side: str) -> object:
        columns = [at for role, held in roles.items() if role.startswith(side) for at in held]
        return tuple(map(spelled, sorted(columns))) if columns[1:] else spelled(columns[0])

    if groups := roles.get("groups"):
        key = spelled(roles["key"][0]) if roles.get("key") else "" if "key" in roles else None
        of_edges = dict.fromkeys(["ends", "several", "missing", "layers", "time", "until"])
        return of_edges | {"groups": tuple(map(spelled, groups)), "key": key}
    changed = [role for role in TITLES if roles.get(role, ()) != excerpt.roles.get(role, ())]
    options: dict[str, object] = {
        role: spelled(roles[role][0]) if roles.get(role) else None
        for role in changed
        if not role.startswith("ends")
    }
    if any(role.startswith("ends") for role in changed):
        more = [role.rpartition(" ")[2] for role in _FURTHER_ENDS if roles.get(role)]
        options |= {"ends": (end(_FROM), end(_TO)), "several": more[0] if len(more) == 1 else None}
    return options | dict.fromkeys(_OF_PEOPLE)
