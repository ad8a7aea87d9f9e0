// The report of one version. Everything that it shows comes in as JSON, and so stays text.
#let r = json(bytes(sys.inputs.content))
#let ink = rgb("#1c2733")
#let muted = rgb("#5c6875")
#let rule = 0.5pt + rgb("#d5dae0")
#let (good, bad, amber) = (rgb("#17694a"), rgb("#b3261e"), rgb("#8a5a00"))
#let approved = r.status == "approved"

#set document(title: r.title)
#set text(font: "DejaVu Sans", size: 8.3pt, fill: ink)
// A long run with no space must still wrap.
#show regex("[^\s]{30,}"): run => run.text.clusters().map(box).join(h(0pt))
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 20mm, bottom: 22mm),
  header: text(7.5pt, muted)[
    Fatigue calculation · Analysis #r.id, version #r.version #h(1fr)
    #text(if approved { good } else { bad }, weight: "bold", upper(r.status))
  ],
  footer: context text(6.5pt, muted)[
    fatigue-service #r.software_version · Audit entry #r.audit.sequence #h(1fr)
    Page #counter(page).display("1 of 1", both: true) \ SHA-256 #r.audit.hash
  ],
  background: if not approved { rotate(-35deg, text(72pt, rgb("#f1f2f4"), weight: "bold", upper(r.status))) },
)
#show heading: it => block(above: 15pt, below: 7pt, sticky: true, text(10.5pt, it.body))
#set table(stroke: (_, _) => (bottom: rule), inset: (x: 4pt, y: 4pt))

#let small(body) = text(7pt, muted, body)
#let formula(runs) = text(font: "Libertinus Serif", size: 9.6pt, for (place, piece) in runs {
  let lower = sub.with(typographic: false, size: 0.72em)
  let upper = super.with(typographic: false, size: 0.72em)
  if place == "sub" { lower(piece) } else if place == "sup" { upper(piece) } else if place == "supsub" {
    text(0.55em, baseline: -0.4em, piece)
  } else { piece }
})
#let is-empty(runs) = runs.all(run => run.at(1) == "")
#let pairs(rows) = table(columns: (38%, 1fr), ..rows.map(((name, value)) => (text(muted, name), value)).flatten())
#let listing(headings, rows, numeric: (), even: false) = table(
  columns: range(headings.len()).map(index => {
    if even { if index in numeric { 1fr } else if index == 0 { 1.3fr } else { auto } } else if index == headings.len() - 1 or headings.len() - 1 in numeric { 1fr } else { auto }
  }),
  align: (x, _) => if x in numeric { right } else { left },
  inset: (x: 6pt, y: 4pt),
  table.header(..headings.map(small)),
  ..rows.flatten(),
)

#text(16pt, weight: "bold", r.title)
#table(columns: (1fr, 1fr, 1fr), stroke: rule, inset: 6pt, ..r.block.map(((name, value)) => [#small(name) \ #value]))
#for notice in r.notices { block(above: 7pt, text(bad, weight: "bold", notice)) }
#for remark in r.remarks { block(above: 7pt, text(amber, remark)) }
#if r.note != none { block(above: 7pt)[#text(muted)[Note:] #r.note] }

#let tone = if r.is_overtaken { muted } else if r.summary.verdict == none { rgb("#1f5fa8") } else {
  (passes: good, depends: amber, fails: bad).at(r.summary.verdict)
}
#block(width: 100%, above: 12pt, inset: 10pt, fill: tone.lighten(93%), stroke: (left: 3pt + tone), breakable: false)[
  #small(r.summary.label + if r.is_overtaken { ", as saved" })
  #block(above: 6pt, below: 9pt)[
    #text(19pt, weight: "bold", r.summary.value) #h(8pt) #text(12pt, tone, weight: "bold", r.summary.word)
    #h(8pt) #r.summary.remark
  ]
  #if r.summary.deciding.len() > 0 {
    let noted(body, note) = if note in ("", none) { body } else [#body \ #small(note)]
    [This holds only if what was assumed is true.]
    block(above: 4pt, below: 9pt, table(
      columns: (1fr, 1fr, 20%),
      align: (left, left, right),
      inset: (x, _) => (left: if x == 0 { 0pt } else { 6pt }, y: 4pt),
      table.header(..("Assumed", "Otherwise", r.summary.quantity).map(small)),
      ..r.summary.deciding.map(one => (
        noted(one.assumed, if one.field != none { "Settle it: " + one.field }),
        noted(one.otherwise, one.remark),
        if one.decides { text(bad, strong(one.figure)) } else { one.figure },
      )).flatten(),
    ))
  }
  #if r.summary.notice != "" { block(below: 9pt, text(amber, r.summary.notice)) }
  #r.summary.facts.map(((name, value)) => box[#text(muted, name) #strong(value)]).join([ #h(12pt) ])
]
#if r.summary.others != "" { block(above: 8pt)[#text(muted)[#r.summary.others_title:] #r.summary.others] }

#let diagram(width) = [
  = #r.diagram.title
  #align(center, image(bytes(r.diagram.svg), format: "svg", width: width))
]
#if r.warnings.len() > 0 [
  = Warnings
  #list(marker: text(amber, "▲"), ..r.warnings)
]
#if r.diagram != none and r.diagram.leads { diagram(90%) }
#for one in r.summary.grids [
  = #one.title
  #listing(one.headings, one.rows, numeric: one.numeric, even: one.numeric.len() > 3 and one.numeric.first() == 1 or one.checks.len() > 0 and one.numeric.first() == 1)
  #if one.rest != none { block(above: 7pt, text(muted, one.rest)) }
]
#if r.diagram != none and not r.diagram.leads { diagram(76%) }

= Input
#if r.sketch != none {
  block(width: 100%, sticky: true, align(center)[
    #image(bytes(r.sketch.svg), format: "svg", width: 62%)
    #text(muted, r.sketch.caption)
  ])
}
#pairs(r.inputs)
#if r.material.len() > 0 [
  = Material data
  #pairs(r.material)
]

= Calculation
#if r.is_in_us_units { block(sticky: true, small[A fit that holds only in the units of its source is worked in those.]) }
#table(
  columns: (1fr, auto, 1.7fr, auto, auto),
  align: (left, left, left, right, left),
  table.header(..("Quantity", "Symbol", "Formula and source", "Value", "Origin").map(small)),
  ..r.steps.map(((group, steps)) => (
    table.header(level: 2, table.cell(colspan: 5, inset: (top: 9pt), strong(group))),
    ..steps.map(step => (
      step.name,
      formula(step.symbol),
      (
        if not is-empty(step.formula) { formula(step.formula) },
        if not is-empty(step.numbers) { text(muted, formula((("", "= "),) + step.numbers)) },
        if step.source != "" { small(step.source) },
      ).filter(part => part != none).join(linebreak()),
      step.text,
      small(step.origin),
    ).map(cell => table.cell(breakable: false, cell))),
  )).flatten(),
)

#if r.sources.len() > 0 [
  = Sources
  #table(columns: (auto, 1fr), ..r.sources.flatten())
]
#block(breakable: false)[
  = Review
  #if r.reviews.len() > 0 { listing(("Step", "By", "When", "Audit entry", "Comment"), r.reviews) } else [Not submitted.]
  #v(26pt)
  #grid(columns: (1fr, 1fr), gutter: 24pt, ..("Author", "Approver").map(who => block(
    width: 100%, inset: (top: 4pt), stroke: (top: 0.5pt + ink), small[#who: signature and date],
  )))
]
