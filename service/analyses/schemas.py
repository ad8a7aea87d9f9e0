"""Requests about analyses."""

from service.calculations.kinds import KINDS
from service.storage import paging
from service.values.fields import MAX_ID, Choice, Flag, Integer, Object, Schema, Text

STATUSES = ("draft", "submitted", "approved", "rejected", "superseded")


class NoteSchema(Schema):
    note = Text(4000, "Note", "What this version is for, or what changed.", lines=True, allow_none=True)


class LabelsSchema(NoteSchema):
    title = Text(200, "Title")
    project = Text(100, "Project", allow_none=True)
    part_number = Text(100, "Part number", allow_none=True)


class NewVersionSchema(LabelsSchema):
    kind = Choice(KINDS, "Kind", "That of the version before, unless stated.")
    input = Object(about="A request for `POST /calculations/{kind}`.", required=True)


class NewAnalysisSchema(NewVersionSchema):
    title = Text(200, "Title", required=True)
    kind = Choice(KINDS, "Kind", required=True)


class CommentSchema(Schema):
    comment = Text(4000, "Comment", lines=True, allow_none=True)


class RejectionSchema(Schema):
    comment = Text(4000, "Comment", "Why the version is rejected.", lines=True, required=True)


class WithdrawalSchema(Schema):
    comment = Text(4000, "Comment", "Why the approval is withdrawn.", lines=True, required=True)


class AnalysisQuerySchema(paging.PageQuerySchema):
    q = Text(
        200, "Search", "Beginnings of words in the title, project, part number, note or material.", allow_none=True
    )
    project = Text(100, "Project")
    part_number = Text(100, "Part number")
    author = Text(100, "Author")
    status = Choice((*STATUSES, "withdrawn"), "Status")
    kind = Choice(KINDS, "Kind")
    material = Text(300, "Material")
    outdated = Flag("Outdated", "Whether data that it used has been revised since.")
    archived = Flag("Archived", "List the archived analyses instead.", load_default=False)
    versions = Choice(
        ("newest", "current", "all"),
        "Versions",
        "`current` also finds older versions that are in force or await review.",
        load_default="newest",
    )


class DiffQuerySchema(Schema):
    start = Integer(1, MAX_ID, about="The version before `to`, unless stated.", data_key="from")
    end = Integer(1, MAX_ID, about="The newest version, unless stated.", data_key="to")
