"""The filters that choose materials from the catalog, in a search and in a ranking."""

from service.calculations.part.material import FAMILIES
from service.calculations.schemas import LARGEST_STRESS, schema_of
from service.mechanics.cycles import MODES
from service.values import units
from service.values.fields import Choice, Quantity, Text

FILTERED_STRENGTHS = {
    "ultimate_strength": "ultimate_strength",
    "yield_strength": "yield_strength",
    **{f"{mode}_endurance_limit": f"{mode}.endurance_limit" for mode in MODES},
}
"""The name in a filter, and the path in a material."""

MaterialFiltersSchema = schema_of(
    "MaterialFilters",
    {
        "q": Text(200, "Search", "Parts of a designation, alias, condition or standard.", allow_none=True),
        "family": Choice(FAMILIES, "Family"),
        "standard": Text(100, "Standard", "The standard, or its first words: `EN`, `EN 10025`."),
        **{
            f"{end}_{name}": Quantity(units.STRESS, 0, LARGEST_STRESS, f"{word} {name.replace('_', ' ')}")
            for name in FILTERED_STRENGTHS
            for end, word in (("min", "Least"), ("max", "Greatest"))
        },
    },
)
