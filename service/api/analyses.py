"""Routes for saved analyses."""

from typing import get_args

from flask import Response

from service.analyses import adopting, at_risk, comparing, replaying, reporting, review, saving, schemas, search
from service.api import http
from service.api.materials import Impact, SavedMaterial
from service.api.routing import PREFIX, Routes
from service.calculations.assumptions.replies import VERDICTS
from service.calculations.diagrams.plot import Plot
from service.calculations.kinds.safety_factor import EXAMPLE
from service.context import Context
from service.serving.requests import FILE_LIMIT, download
from service.storage.paging import PageQuerySchema
from service.values import replies as r
from service.values.documents import Document
from service.values.shapes import Effect, ShownVersion

_PDF = "application/pdf"

api = Routes("Analyses")

Today = r.reply(
    "Today",
    effect=r.one_of(
        get_args(Effect), "How it compares with what was saved. `pending` is not calculated yet: ask again."
    ),
    headline=r.number(null=True),
    passes=r.flag(
        "False also if it is refused, or if the size, load or material that it chose no longer holds.", null=True
    ),
    verdict=r.one_of(VERDICTS, null=True),
    in_words=r.mapping(about="The main `quantity`, as `saved` and `today`, as a page shows it.", null=True),
    changes=r.many(r.Change, "What changed in its data and software; the first 50."),
    errors=r.many(r.Error, "Why it can no longer be calculated."),
)
Summary = r.reply(
    "VersionSummary",
    id=r.integer(),
    version=r.integer(),
    latest_version=r.integer(),
    version_in_force=r.integer("The analysis's approved version.", null=True),
    status=r.one_of(schemas.STATUSES),
    withdrawn=r.flag("Whether it was approved, and that was withdrawn. Its `status` is then `rejected`."),
    kind=r.text(),
    title=r.text(),
    author=r.text(),
    created_at=r.text(),
    archived=r.flag(),
    **{name: r.text(null=True) for name in ("project", "part_number", "material_id", "note")},
    headline=r.number("The kind's main figure.", null=True),
    passes=r.flag(null=True),
    verdict=r.one_of(VERDICTS, "Null where nothing is judged, and in a version that 1.0.0 saved.", null=True),
    outdated=r.flag("Whether data that it used has been revised since."),
    software_version=r.text(),
    fault=r.text("What was altered in the database, if anything. Then trust none of this.", null=True),
    today=r.nested(Today, "Null while it is up to date.", null=True),
    today_in_force=r.nested(
        Today,
        "In a search, or of one version: that of the version in force, if it is another.",
        null=True,
        optional=True,
    ),
)
Told = r.reply(
    "Told",
    headline=r.number(null=True),
    passes=r.flag(null=True),
    verdict=r.one_of(VERDICTS, null=True),
    outdated=r.flag(),
    outdated_data=r.many(r.text()),
    today=r.mapping(about="Its `effect`, `headline`, `passes` and `verdict` at the time.", null=True),
    warnings=r.many(r.text(), "The codes of the result's warnings."),
    concerns=r.many(r.Warning_, "What spoke against approving it."),
)
ReviewStep = r.reply(
    "ReviewStep",
    status=r.text(),
    author=r.text(),
    created_at=r.text(),
    comment=r.text(null=True),
    outdated=r.flag("At the time of this step."),
    version_digest=r.text(),
    audit_sequence=r.integer(),
    told=r.nested(Told, "Of an approval since 1.1.0: how the version stood then.", optional=True),
    issued_by=r.text(
        "Of an approval: who else issued the token or link that it was made with.", null=True, optional=True
    ),
    remarks=r.many(r.text(), "Of an approval: the same in words, and the like of the author's.", optional=True),
)
Version = r.reply(
    "Version",
    Summary,
    input=r.mapping(about="As typed."),
    data=r.mapping(about="The stored data that was used."),
    result=r.mapping(about="The reply of the calculation."),
    outdated_data=r.many(r.text()),
    origin=r.mapping(about="The version that it was restored, copied or recalculated from.", null=True),
    reviews=r.many(ReviewStep),
    diagram=r.nested(Plot, "The main one, as saved.", null=True),
    audit=r.mapping(about="`sequence` and `hash` of the entry that seals it."),
)
SummaryPage = r.page_of(Summary)
AtRisk = r.reply(
    "AtRisk",
    SummaryPage,
    counts=r.nested(
        r.reply(
            "AtRiskCounts",
            fails=r.integer("They would fail today, or cannot be calculated."),
            depends=r.integer("They passed, and would now pass only as assumed."),
            weaker=r.integer("They have no pass mark, such as a life, and their figure has fallen."),
            failed=r.integer("They were approved though they failed, and come out the same."),
            unjudged=r.integer(
                "1.0.0 saved them with no verdict. Their figure is no worse, and they pass only as assumed."
            ),
            holds=r.integer("Their verdict is no worse."),
            pending=r.integer("Not calculated yet. Ask again until this is 0."),
        ),
        "Of the approved versions whose data or software has changed.",
    ),
)
Diff = r.reply("Diff", **{"id": r.integer(), "from": r.integer(), "to": r.integer(), "changes": r.many(r.Change)})
Replay = r.reply(
    "Replay",
    id=r.integer(),
    version=r.integer(),
    matches=r.flag(),
    changes=r.many(r.Change),
    errors=r.many(r.Error, "If this software refuses the input."),
    saved_with=r.text(),
    replayed_with=r.text(),
)

_ONE, _VERSION = "/analyses/<id:analysis_id>", "/analyses/<id:analysis_id>/versions/<id:version>"
_NEW: Document = {"reply": Version, "status": 201, "limit": FILE_LIMIT, "headers": ("Idempotency-Key",)}
_NEXT: Document = _NEW | {"headers": ("If-Match", "Idempotency-Key")}


def _current(version: ShownVersion) -> Response:
    return http.json_response(version, revision=version["latest_version"])


def _created(version: ShownVersion) -> Response:
    location = f"{PREFIX}/analyses/{version['id']}" + (
        f"/versions/{version['version']}" if version["version"] > 1 else ""
    )
    return http.json_response(version, 201, version["version"], location)


@api("GET", "/analyses", query=schemas.AnalysisQuerySchema, reply=SummaryPage)
def search_analyses(context: Context) -> Document:
    """List and search analyses, newest first."""
    return search.search(context, http.query())


@api(
    "POST",
    "/analyses",
    body=schemas.NewAnalysisSchema,
    example={"title": "Drive shaft", "kind": "safety-factor", "input": EXAMPLE},
    **_NEW,
)
def save_analysis(context: Context) -> Response:
    """Calculate, and save the result as version 1 of a new analysis."""
    return _created(saving.create(context, http.body(), http.idempotency_key()))


@api("GET", "/analyses/at-risk", query=at_risk.AtRiskQuerySchema, reply=AtRisk)
def list_at_risk(context: Context) -> Document:
    """The approved versions that would no longer pass."""
    return at_risk.search(context, http.query())


@api("GET", _ONE, reply=Version)
def get_analysis(context: Context, analysis_id: int) -> Response:
    """The newest version of an analysis."""
    return _current(search.get(context, analysis_id))


@api("GET", f"{_ONE}/versions", query=PageQuerySchema, reply=SummaryPage)
def list_versions(context: Context, analysis_id: int) -> Document:
    """The versions of an analysis, oldest first."""
    return search.history(context, analysis_id, http.query())


@api(
    "POST",
    f"{_ONE}/versions",
    body=schemas.NewVersionSchema,
    example={"input": EXAMPLE | {"surface_finish": "ground"}, "note": "Ground"},
    **_NEXT,
)
def add_version(context: Context, analysis_id: int) -> Response:
    """Calculate, and save the result as the next version."""
    return _created(saving.revise(context, analysis_id, http.body(), http.if_match(), http.idempotency_key()))


@api("GET", _VERSION, reply=Version)
def get_version(context: Context, analysis_id: int, version: int) -> ShownVersion:
    """One version, as it was saved."""
    return search.get(context, analysis_id, version)


@api("GET", f"{_ONE}/diff", query=schemas.DiffQuerySchema, reply=Diff)
def diff_versions(context: Context, analysis_id: int) -> Document:
    """What differs between two versions: inputs, data used and results."""
    return comparing.diff(context, analysis_id, http.query())


@api("POST", f"{_VERSION}/replay", reply=Replay)
def replay_version(context: Context, analysis_id: int, version: int) -> Document:
    """Recalculate a version from what it stored, and list each figure or verdict that differs."""
    return replaying.replay(context, analysis_id, version)


@api("POST", f"{_VERSION}/restore", body=schemas.NoteSchema, **_NEXT)
def restore_version(context: Context, analysis_id: int, version: int) -> Response:
    """Save an old version's input as the next version, calculated from today's data."""
    return _created(saving.restore(context, analysis_id, version, http.body(), http.if_match(), http.idempotency_key()))


@api("POST", f"{_ONE}/recalculate", body=schemas.NoteSchema, **_NEXT)
def recalculate_analysis(context: Context, analysis_id: int) -> Response:
    """Calculate the newest input from today's data, as a new draft."""
    return _created(saving.recalculate(context, analysis_id, http.body(), http.if_match(), http.idempotency_key()))


@api("POST", f"{_ONE}/copy", body=schemas.LabelsSchema, **_NEW)
def copy_analysis(context: Context, analysis_id: int) -> Response:
    """Start a new analysis from the newest input of this one."""
    return _created(saving.copy(context, analysis_id, http.body(), http.idempotency_key()))


@api("POST", f"{_ONE}/archive", body=schemas.CommentSchema, reply=Version, headers=("If-Match",))
def archive_analysis(context: Context, analysis_id: int) -> Response:
    """Take an analysis out of the lists. Nothing is deleted."""
    return _current(saving.set_archived(context, analysis_id, True, http.body(), http.if_match()))


@api("POST", f"{_ONE}/unarchive", body=schemas.CommentSchema, reply=Version, headers=("If-Match",))
def unarchive_analysis(context: Context, analysis_id: int) -> Response:
    """Bring an archived analysis back."""
    return _current(saving.set_archived(context, analysis_id, False, http.body(), http.if_match()))


@api("POST", f"{_VERSION}/submit", body=schemas.CommentSchema, reply=Version)
def submit_version(context: Context, analysis_id: int, version: int) -> ShownVersion:
    """Submit a draft for review."""
    return review.submit(context, analysis_id, version, http.body())


@api("POST", f"{_VERSION}/approve", body=schemas.CommentSchema, reply=Version)
def approve_version(context: Context, analysis_id: int, version: int) -> ShownVersion:
    """Approve a submitted version whose input someone else wrote."""
    return review.approve(context, analysis_id, version, http.body())


@api(
    "POST",
    f"{_VERSION}/reject",
    body=schemas.RejectionSchema,
    example={"comment": "The keyseat is missing."},
    reply=Version,
)
def reject_version(context: Context, analysis_id: int, version: int) -> ShownVersion:
    """Reject a submitted version, with the reason."""
    return review.reject(context, analysis_id, version, http.body())


@api(
    "POST",
    f"{_VERSION}/withdraw",
    body=schemas.WithdrawalSchema,
    example={"comment": "The material was found to be weaker."},
    reply=Version,
)
def withdraw_approval(context: Context, analysis_id: int, version: int) -> ShownVersion:
    """Withdraw a version's approval, with the reason. No version of the analysis is then in force."""
    return review.withdraw(context, analysis_id, version, http.body())


@api("GET", f"{_VERSION}/report.pdf", query=reporting.ReportQuerySchema, files=(_PDF, http.BYTES))
def download_report(context: Context, analysis_id: int, version: int) -> Response:
    """The report of a version, as it was stored."""
    content = reporting.report(context, analysis_id, version, http.query())
    return download(content, http.file_type(_PDF), reporting.file_name(analysis_id, version))


_ADOPTION: Document = {"body": adopting.AdoptionSchema, "example": {"material": "C45"}}


@api(
    "POST",
    f"{_VERSION}/adoption-impact",
    reply=r.reply("AdoptionImpact", Impact, revision=r.integer("The material's, for `If-Match`.", optional=True)),
    **_ADOPTION,
)
def assess_adoption(context: Context, analysis_id: int, version: int) -> Document:
    """What adopting a saved S-N fit would change in a material, and do to the analyses that use it."""
    return adopting.preview(context, analysis_id, version, http.body())


@api("POST", f"{_VERSION}/adopt", reply=SavedMaterial, headers=("If-Match",), **_ADOPTION)
def adopt_fit(context: Context, analysis_id: int, version: int) -> Response:
    """Give a material the limit, knee and slope of a saved S-N fit, which the revision names as their source.
    `If-Match` is the material's revision. A `new` one needs none."""
    saved = adopting.adopt(context, analysis_id, version, http.body(), http.if_match())
    return http.json_response(saved, revision=saved["revision"])
