// A formula in words, as its text alternative. Typst has parsed it by now, so a lecturer's macros are expanded.

#let signs = (
  "=": "equals", "≠": "is not", "≈": "is about", "<": "is less than", ">": "is greater than",
  "≤": "is at most", "≥": "is at least", "+": "plus", "−": "minus", "-": "minus", "±": "plus or minus",
  "×": "times", "⋅": "times", "·": "times", "/": "over", "′": "prime", "→": "tends to", "∈": "in",
  "∞": "infinity", "∫": "integral", "∑": "sum", "∏": "product", "∂": "partial",
)
#let accents = (
  "\u{302}": "hat", "\u{303}": "tilde", "\u{304}": "bar", "\u{305}": "bar", "\u{307}": "dot",
  "\u{308}": "double dot", "\u{20d7}": "vector",
)

#let words(part) = {
  if part == none { return () }
  if type(part) == array { return part.map(words).flatten() }
  if type(part) != content { return (str(part),) }
  let grouped(inner) = if words(inner).len() > 1 { ("(", ..words(inner), ")") } else { words(inner) }
  let listed(items, between) = items.map(words).intersperse(between).flatten()
  let kind = part.func()
  let fields = part.fields()
  if kind == math.frac {
    ("(", ..grouped(part.num), "over", ..grouped(part.denom), ")")
  } else if kind == math.attach {
    let base = words(part.base)
    let has-limits = base in (("integral",), ("sum",), ("product",))
    let (below, above) = if has-limits { ("from", "to") } else { ("sub", "to the power") }
    base
    for (place, word) in (bl: "left sub", tl: "left super", b: below, br: below, t: above, tr: above) {
      let script = grouped(fields.at(place, default: none))
      if script in (("∗",), ("*",)) {
        ("star",)
      } else if "prime" in script {
        script
      } else if script != () {
        (word, ..script)
      }
    }
  } else if kind == math.root {
    let degree = words(fields.at("index", default: none))
    (..if degree == () { ("square root",) } else { ("root", ..degree) }, "of", ..grouped(part.radicand))
  } else if kind == math.accent {
    (..grouped(part.base), accents.at(part.accent, default: part.accent))
  } else if kind == math.overline {
    (..grouped(part.body), "bar")
  } else if kind == math.primes {
    ("prime",) * part.count
  } else if kind == math.binom {
    ("(", ..grouped(part.upper), "choose", ..grouped(part.lower), ")")
  } else if kind == math.mat {
    ("matrix with rows", ..listed(part.rows.map(row => listed(row, ",")), ";"), "end of matrix")
  } else if kind in (math.vec, math.cases) {
    (if kind == math.vec { "vector" } else { "cases" }, "(", ..listed(part.children, ";"), ")")
  } else if "styles" in fields and words(part.child).all(word => word.len() == 1) {
    (words(part.child).join(default: ""),) // upright letters spell a word, such as sup
  } else if kind == linebreak {
    (";",)
  } else if type(fields.at("text", default: none)) == str {
    (signs.at(part.text, default: part.text),)
  } else {
    for name in ("text", "body", "child", "children", "annotation") { words(fields.at(name, default: none)) }
    ()
  }
}

#let spoken(formula) = {
  let said = words(formula.body)
  let described = math.equation(formula.body, block: formula.block, alt: said.join(" ", default: "space"))
  if formula.block or said.len() > 8 { described } else { box(described) } // no line ends inside "a = 0.05"
}
