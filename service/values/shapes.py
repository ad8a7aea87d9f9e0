"""The named shapes of the JSON that crosses packages. Each is stored, so a new key is one that may be missing."""

from typing import Literal, NotRequired, TypedDict

from service.values.documents import Document

Verdict = Literal["passes", "depends", "fails"]
Effect = Literal["none", "changed", "worse", "pending"]
Origin = Literal["given", "stored", "estimated", "derived", "assumed"]


class ModeProperties(TypedDict):
    endurance_limit: float | None
    yield_strength: float | None
    fictive_strength: float | None


class Size(TypedDict):
    """The strengths of stock up to some size."""

    up_to: float
    ultimate_strength: float
    yield_strength: float | None


class Equivalent(TypedDict):
    name: str
    match: Literal["same", "near"]
    standard: str | None
    source: str | None


class MaterialFigures(TypedDict):
    """As much of a material as a ranking keeps for each one in the catalog."""

    id: str
    revision: int
    designation: str
    condition: str | None
    family: str
    steel_group: str | None
    ultimate_strength: float
    yield_strength: float | None
    axial: ModeProperties
    bending: ModeProperties
    torsion: ModeProperties
    endurance_cycles: float | None
    reference_diameter: float | None
    sizes: NotRequired[list[Size]]
    sn_slope: NotRequired[float | None]
    basis: NotRequired[str]
    family_assumed: NotRequired[bool]
    """There, and true, only where nobody has said that it is steel."""


class MaterialRecord(MaterialFigures):
    """One revision of a stored material."""

    standard: str | None
    aliases: list[str]
    source: str | None
    second_source: bool
    notes: str | None
    withdrawn: bool
    equivalents: list[Equivalent]
    elastic_modulus: float | None
    poisson_ratio: float | None
    density: float | None
    hardness: float | None
    elongation: float | None
    sources: dict[str, str | None]
    fit: NotRequired[Document]
    """The ``analysis_id``, ``version`` and ``mode`` of the S-N fit that its limit or line was last adopted from, and
    the ``modes`` of all that were."""
    needs_condition: NotRequired[bool]
    """There, and true, where it leaves its grade's bare name to another record."""


class SurfaceFinishRow(TypedDict):
    name: str
    revision: int
    coefficient: float
    exponent: float
    source: str


class ReliabilityRow(TypedDict):
    survival_percent: float
    revision: int
    factor: float
    source: str


class Otherwise(TypedDict, total=False):
    """What the other readings of a case's assumptions use."""

    weakest_condition: MaterialFigures
    surface_finish: SurfaceFinishRow
    reliability_factors: list[ReliabilityRow]


class Snapshot(TypedDict, total=False):
    """The stored data that one case uses. With it, a calculation needs no database."""

    material: MaterialFigures
    """A whole record, but for a ranking's own check of its best."""
    latest_revision: int
    """Where the case names an older one."""
    withdrawn: bool
    surface_finish: SurfaceFinishRow
    surface_finishes: list[SurfaceFinishRow]
    """Those that a shaft's notches have of their own."""
    reliability_factors: list[ReliabilityRow]
    catalog: list[MaterialFigures]
    otherwise: Otherwise


class Step(TypedDict):
    """One line of a worked calculation."""

    group: str
    name: str
    symbol: str
    value: float | None
    unit: str
    origin: Origin
    formula: NotRequired[str]
    source: NotRequired[str]


class Caution(TypedDict):
    """A warning."""

    code: str
    message: str


class Calculated(TypedDict):
    """What a version says, before it has a place in the record."""

    kind: str
    title: str
    project: str | None
    part_number: str | None
    note: str | None
    origin: Document | None
    author: str
    material_id: str | None
    headline: float | None
    passes: bool | None
    verdict: NotRequired[Verdict | None]
    software_version: str
    input: Document
    data: Snapshot
    result: Document
    diagram: Document | None


class SealedVersion(Calculated):
    """The text of a version, whose digest is in the audit trail."""

    analysis_id: int
    version: int
    created_at: str


class Outcome(TypedDict):
    """What a version's input comes to on other data."""

    effect: Effect
    headline: float | None
    passes: bool | None
    verdict: Verdict | None
    in_words: Document | None
    errors: list[Document]


class Today(Outcome):
    changes: list[Document]


class ShownVersion(Calculated):
    """A sealed version, with all that has happened to it since."""

    id: int
    version: int
    created_at: str
    latest_version: int
    version_in_force: int | None
    status: str
    withdrawn: bool
    archived: bool
    outdated: bool
    outdated_data: list[str]
    today: Today | None
    today_in_force: Today | None
    reviews: list[Document]
    fault: str | None
    audit: Document
