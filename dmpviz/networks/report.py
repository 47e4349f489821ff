"""What was understood from a network's file."""

from collections.abc import Callable
from dataclasses import dataclass

from dmpviz.base.checks import counted
from dmpviz.base.guesses import Guess


@dataclass(frozen=True)
class Report:
    format: str
    nodes: int
    edges: int
    directed: bool
    direction_from_file: bool
    components: int
    ends: tuple[str, str] | None  # the columns of an edge list that gave them
    first_edges: tuple[tuple[str, str], ...]
    edge_columns: tuple[str, ...]
    node_columns: tuple[str, ...]
    repeats_merged: int
    loops_dropped: int
    notes: tuple[str, ...]  # the last is on the node table, if there is one
    node_table_fits: bool = True  # it has a row for each node, and no other
    warnings: tuple[str, ...] = ()  # those of the notes that may make a result wrong
    guesses: tuple[Guess, ...] = ()  # each is among the warnings too
    layers: tuple[str, ...] = ()

    @property
    def other_warnings(self) -> list[str]:
        guessed = set(map(str, self.guesses))
        return [words for words in self.warnings if words not in guessed]

    def facts(self) -> dict[str, str]:
        direction = "directed" if self.directed else "undirected"
        guessed = {guess.argument for guess in self.guesses}
        facts = {
            "Read as": self.format,
            "Nodes": f"{self.nodes:,}",
            "Edges": f"{self.edges:,}",
            "Direction": direction + ", as the file states" * self.direction_from_file,
            "Components": f"{self.components:,}",
            "Ends": (" → " if self.directed else " and ").join(self.ends or ())
            + " (a guess)" * ("ends" in guessed),
            "First edges": ", ".join(
                (" → " if self.directed else " – ").join(edge) for edge in self.first_edges
            ),
            "Layers": ", ".join(self.layers),
            "Edge columns": ", ".join(self.edge_columns),
            "Node columns": ", ".join(self.node_columns),
            "Repeats merged": f"{self.repeats_merged:,}",
            "Self-loops dropped": f"{self.loops_dropped:,}",
        }
        return {name: value for name, value in facts.items() if value}

    def summary(self) -> dict[str, str]:
        """The facts that a picture of the network and its table leave open."""
        size = f"{counted(self.nodes, 'node')}, {counted(self.edges, 'edge')}"
        parts = f", in {self.components:,} components" * (self.components > 1)
        shown = ("Nodes", "Edges", "Components", "Ends", "First edges", "Edge columns")
        facts = {name: fact for name, fact in self.facts().items() if name not in shown}
        return {"Size": size + parts} | {name: fact for name, fact in facts.items() if fact != "0"}

    def text(self, advise: Callable[[Guess], str]) -> str:
        advice = {str(guess): advise(guess) for guess in self.guesses}
        facts = [f"{name}: {value}" for name, value in self.facts().items()]
        return "\n".join([*facts, *(advice.get(note, note) for note in self.notes)])

    def __str__(self) -> str:
        return self.text(str)
