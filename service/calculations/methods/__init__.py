"""The one list of methods. Schemas, forms, ``compare`` and the OpenAPI document follow from it."""

from service.calculations.case import Case
from service.calculations.methods.base import Method
from service.calculations.methods.din743 import Din743
from service.calculations.methods.equivalent_stress import AsmeElliptic, Gerber, Goodman, Soderberg
from service.calculations.methods.hyca import Hyca
from service.calculations.methods.konovodov import Konovodov
from service.calculations.methods.silovsky import Silovsky

METHODS: dict[str, Method] = {
    method.name: method
    for method in (Goodman(), Silovsky(), Hyca(), Konovodov(), Gerber(), Soderberg(), AsmeElliptic(), Din743())
}


def method_of(case: Case) -> Method:
    return METHODS[case.get("method", Goodman.name)]
