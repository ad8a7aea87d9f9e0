"""What a batch of nodes is told, besides its case."""

import re

from service.tables import cells
from service.tables.table import ReadingSchema
from service.values.fields import Number, Object, Schema, Text


def words_in(stated: str) -> list[str]:
    """The items of a parameter that lists numbers or short names."""
    return cells.filled(re.split(r"[,;|\s]", stated))


class ExclusionSchema(Schema):
    exclude = Text(  # type: ignore[assignment]  # marshmallow keeps fields apart from attributes
        20_000, "Nodes to leave out", "Numbers and ranges, such as 7, 100-120, PART-2:15. They go on the record."
    )
    exclude_reason = Text(500, "Why they are left out")


class CycleSchema(ExclusionSchema):
    """These may stand in the case too."""

    unit = Text(20, "Unit of the stresses", "Such as MPa, Pa or psi. Needed unless the file names it.")
    ratio = Number(-1000, 1000, "Ratio to the other end", "For one file: −1 if the load reverses, 0 if it is released.")
    steps = Text(40, "Steps to take", "For a file with several, such as 1, 3. They count from 1, in the file's order.")
    zero = Text(40, "Components that are zero", "Those that the file lacks, such as yz, zx for plane elements.")


class FilesSchema(CycleSchema, ReadingSchema):
    pass


class NodeBatchSchema(ExclusionSchema):
    case = Object(about="What the nodes share: a request for `multiaxial`, less what the columns give.", required=True)
    columns = Object(
        about="Lists of equal length: `node`, `material`, or a numeric field such as `amplitudes.x` or `means.xy`.",
        required=True,
    )
