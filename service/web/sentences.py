"""Audit entries in plain sentences."""

from collections import defaultdict

from service.values.documents import Document, printable

SENTENCES = {
    "calculation.run": "ran a calculation: {name}",
    "batch.run": "checked a batch (rows: {rows}, failing: {failing_rows}, invalid: {invalid_rows}){left_out}",
    "diagram.draw": "drew a diagram: {name}",
    "analysis.create": "saved analysis {name}, “{title}”",
    "analysis.revise": "saved version {version} of analysis {name}, “{title}”",
    "analysis.submit": "submitted version {version} of analysis {name} for review",
    "analysis.approve": "approved version {version} of analysis {name}",
    "analysis.reject": "rejected version {version} of analysis {name}",
    "analysis.supersede": "superseded version {version} of analysis {name}",
    "analysis.withdraw": "withdrew the approval of version {version} of analysis {name}",
    "analysis.archive": "archived analysis {name}",
    "analysis.unarchive": "brought analysis {name} back from the archive",
    "analysis.replay": "replayed {subject}, and {match}",
    "analysis.report": "downloaded the report of version {version} of analysis {name}",
    "part.export": "downloaded the dossier of part {name}",
    "material.create": "added the material {name}",
    "material.revise": "made revision {revision} of the material {name}",
    "material.impact": "tried a change of the material {name} (versions that would fail: {failing} of {versions})",
    "material.import": "imported materials: {created} new, {updated} changed, {unchanged} unchanged",
    "material.export": "exported {materials} materials",
    "surface-finish.create": "added the surface finish {name}",
    "surface-finish.revise": "made revision {revision} of the surface finish {name}",
    "reliability-factor.create": "added the reliability factor for {name} %",
    "reliability-factor.revise": "made revision {revision} of the reliability factor for {name} %",
    "audit.checkpoint": "took a checkpoint",
    "audit.export": "exported the audit trail",
    "audit.verify": "verified the record, and found it {state}",
    "user.create": "added the user {name} as {role}",
    "user.change": "changed the user {name}",
    "user.seal": "sealed the account of {name}, as the upgrade found it",
    "user.link": "made a password link for {name}",
    "user.password": "set their password",
    "token.issue": "issued token {token_id}, “{label}”, to {name}",
    "token.expire": "brought forward the expiry of token {token_id} of {name}",
    "token.revoke": "revoked token {token_id}, “{label}”, of {name}",
    "session.start": "signed in from {address}",
    "session.end": "signed out",
    "session.fail": "failed to sign in as {name} from {address}{lock}",
    "database.backup": "made a backup",
    "database.restore": "restored this database from a backup",
    "database.copy": "copied the record into this database",
    "database.protect": "put back triggers that were gone",
    "refused": "was refused {attempt} on {subject}",
}
SYSTEM_ACTORS = {"system:setup": "The set-up", "system:command-line": "The command line", "system:anonymous": "Someone"}


def sentence(entry: Document) -> str:
    """What the actor did, to follow their name."""
    details = entry["details"]
    excluded = details.get("excluded")
    words = {
        "name": entry["subject"].partition("/")[2],
        "subject": entry["subject"].replace("/", " ", 1),
        "match": "it matched" if details.get("matches") else "it did not match",
        "state": "intact" if details.get("intact") else "NOT intact",
        "left_out": f", leaving out the nodes {printable(excluded['nodes'], 200)}" if excluded else "",
        "lock": ", and further attempts were held off for a while" if details.get("locked") else "",
    }
    template = SENTENCES.get(entry["action"], "did {action} on {subject}")
    return template.format_map(defaultdict(lambda: "?", details | words | {"action": entry["action"]})) + "."
