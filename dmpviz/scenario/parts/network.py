"""Which network a scenario runs on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from dmpviz.base.checks import look_up, whole_number
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import Parameter, with_defaults
from dmpviz.networks.catalogue import NETWORKS, UPLOAD, NamedNetwork
from dmpviz.networks.contacts import parse_time
from dmpviz.networks.edits import MAX_EDITS, Edit
from dmpviz.reading.named import named_network
from dmpviz.reading.record import Source
from dmpviz.reading.upload import Upload
from dmpviz.scenario.declaration import declare
from dmpviz.scenario.kinds import File, Kind, Length, Numbers, Several, Switch

OF_NETWORK = ("network",)


@dataclass(frozen=True)
class NetworkPart:
    network: str = field(
        default="karate",
        metadata=declare(
            Kind(), flag=("NAME|FILE", "See below."), tied_to=OF_NETWORK, differs=lambda s: s.title
        ),
    )
    network_settings: Mapping[str, float] = field(
        default_factory=dict, metadata=declare(Numbers(), link="net.", tied_to=OF_NETWORK)
    )
    directed: bool = field(
        default=False,
        metadata=declare(
            Switch(),
            flag=("", "Let each edge act one way only."),
            tied_to=OF_NETWORK,
            differs=lambda s: "directed" if s.directed else "undirected",
        ),
    )
    step_length: float = field(  # 0 leaves the network as it is at all times
        default=0,
        metadata=declare(
            Length(),
            flag=("TIME", "Cut edges with times into steps, such as 1d."),
            since=2,
            tied_to=OF_NETWORK,
            differs=lambda s: "another step length" if s.step_length else "a fixed network",
        ),
    )
    start_time: str = field(  # when step 0 begins, if not with the first contact
        default="",
        metadata=declare(
            Kind(),
            link="start-time",  # no rate can have a hyphen in its name
            flag=("DATE", "When step 0 begins, such as 2004-05-01."),
            since=5,
            tied_to=OF_NETWORK,
            differs=lambda _: "another starting date",
        ),
    )
    upload: Upload | None = field(  # with network="upload"
        default=None,
        metadata=declare(File(), since=2, tied_to=OF_NETWORK, differs=lambda s: s.title),
    )
    node_table: Upload | None = field(
        default=None,
        metadata=declare(
            File("node table"),
            link="nodes",
            flag=("FILE", "A table with a row for each node."),
            since=2,
            tied_to=OF_NETWORK,
            differs=lambda _: "other weights",
        ),
    )
    edits: tuple[Edit, ...] = field(
        default=(),
        metadata=declare(
            Several(Edit),
            link="edit",
            flag=("ACTION:LABELS", "add:3,7 or cut:0,1 for an edge, and remove:5 for a node."),
            since=6,
            tied_to=OF_NETWORK,
            differs=lambda s: "other edits" if s.edits else "no edits",
        ),
    )

    def _check_network(self) -> None:
        whole_number("The number of edits", len(self.edits), high=MAX_EDITS)
        if (self.network == UPLOAD) != (self.upload is not None):
            raise InputError("network is upload exactly when a file comes with it.")
        if self.upload is None:
            entry = look_up("network", self.network, NETWORKS)
            if self.directed and not entry.has_directions:
                raise InputError(f"directed does not apply: {self.network} has no directions.")
            if self.step_length and not entry.has_times:
                raise InputError(f"step_length does not apply: {self.network} has no times.")
        if self.start_time:
            parse_time(self.start_time)
            if not self.step_length:
                raise InputError("start-time applies only together with step_length.")
        settings = with_defaults(self.network_parameters, self.network_settings)
        object.__setattr__(self, "network_settings", settings)

    @property
    def network_parameters(self) -> tuple[Parameter, ...]:
        return () if self.upload else NETWORKS[self.network].parameters

    @property
    def title(self) -> str:
        return self.upload.name if self.upload else NETWORKS[self.network].title

    @property
    def files(self) -> list[Upload]:
        return [file for file in (self.upload, self.node_table) if file is not None]

    def source_of(self, name: str) -> Source:
        """What the file in the field of this name is read as."""
        if name == "upload":
            return Source(has_steps=self.step_length > 0)
        return Source(table_of=replace(self, node_table=None, edits=()).load().network)

    def revised_readings(self) -> list[str]:
        """A fingerprint for each file that the first release read otherwise."""
        files = {"upload": self.upload, "node_table": self.node_table}
        sources = [(self.source_of(name), file) for name, file in files.items() if file]
        return [source.record(file).sha256 for source, file in sources if source.revisions(file)]

    def load(self) -> NamedNetwork:
        variant = self.directed, self.step_length or None, self.node_table, self.start_time or None
        named = named_network(self.upload or self.network, self.network_settings, *variant)
        return named.with_edits(self.edits)
