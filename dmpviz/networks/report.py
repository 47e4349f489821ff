"""What was understood from a network's file."""

from dataclasses import dataclass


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

    def facts(self) -> dict[str, str]:
        direction = "directed" if self.directed else "undirected"
        facts = {
            "Read as": self.format,
            "Nodes": f"{self.nodes:,}",
            "Edges": f"{self.edges:,}",
            "Direction": direction + ", as the file states" * self.direction_from_file,
            "Components": f"{self.components:,}",
            "Ends": (" → " if self.directed else " and ").join(self.ends or ()),
            "First edges": ", ".join(
                (" → " if self.directed else " – ").join(edge) for edge in self.first_edges
            ),
            "Edge columns": ", ".join(self.edge_columns),
            "Node columns": ", ".join(self.node_columns),
            "Repeats merged": f"{self.repeats_merged:,}",
            "Self-loops dropped": f"{self.loops_dropped:,}",
        }
        return {name: value for name, value in facts.items() if value}

    def __str__(self) -> str:
        return "\n".join(
            [*(f"{name}: {value}" for name, value in self.facts().items()), *self.notes]
        )
