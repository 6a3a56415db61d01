//! One self-contained HTML page about a proof. It has no script and loads nothing, and all text
//! from a model or a certificate is escaped.

mod tree;

use std::path::Path;

use kernel::{Definition, Proof, Statement, Terms};
use syntax::{Kind, Printer};

use super::files;
use super::output::{Exit, Failure, Result, counted, hex};

/// A table of premises starts folded if it has more rows, and leaves out those beyond the second.
const UNFOLDED_ROWS: usize = 30;
const MOST_ROWS: usize = 5000;

pub fn escaped(text: &str) -> String {
    html_escape::encode_quoted_attribute(text).into_owned()
}

/// An element around text.
pub fn tagged(tag: &str, class: &str, text: &str) -> String {
    format!("<{tag} class=\"{class}\">{}</{tag}>", escaped(text))
}

pub fn section(heading: &str, html: &str) -> String {
    format!("<section><h2>{}</h2>\n{html}\n</section>\n", escaped(heading))
}

/// Checks that a page may be written, before the work of making it.
pub fn check_path(page: &Path, input: &Path) -> Result<()> {
    if page.extension().is_some_and(|extension| extension == "cert") {
        return Err(Failure::usage(format!(
            "cannot write a page to {}: that is a certificate's name",
            files::name(page)
        )));
    }
    files::check_output(page, input, "--html")
}

pub struct Page<'a> {
    pub terms: &'a Terms,
    pub statement: &'a Statement,
    pub proof: &'a Proof,
    pub definitions: &'a [Definition],
    pub title: String,
    /// The verdict: its colour, a word, and lines that explain it.
    pub verdict: (Exit, &'a str, Vec<String>),
    /// Sections with counterexamples, as HTML.
    pub pictures: String,
    /// Each premise's name and status.
    pub premises: Vec<(String, &'static str)>,
}

impl Page<'_> {
    pub fn write(&self, path: &Path) -> Result<()> {
        let (exit, word, lines) = &self.verdict;
        let hash = format!("statement hash {}", hex(&kernel::statement_hash(self.terms, self.statement)));
        let html = [
            include_str!("head.html").replace("TITLE", &escaped(&self.title)),
            format!("<style>\n{}</style>\n<body>\n<header>", include_str!("style.css")),
            format!(
                "<h1>{} {}</h1>",
                tagged("span", &format!("verdict exit{}", *exit as u8), word),
                escaped(&self.title)
            ),
            lines.iter().map(|line| tagged("p", "summary", line)).collect(),
            tagged("p", "hash", &hash) + "</header>\n",
            self.pictures.clone(),
            self.theorem(),
            tree::rankings(self),
            self.premise_table(),
            "</body>\n</html>\n".into(),
        ];
        files::write(path, html.concat().as_bytes())
    }

    fn theorem(&self) -> String {
        let all = match Printer::new(self.terms, self.statement, self.proof, self.definitions)
            .declarations(|_| true)
        {
            Ok(all) => all,
            Err(why) => {
                return section("Theorem", &tagged("p", "summary", &format!("It cannot be printed: {why}.")));
            }
        };
        let code = |wanted: fn(Kind) -> bool| {
            let texts: Vec<&str> =
                all.iter().filter(|one| wanted(one.kind)).map(|one| one.text.as_str()).collect();
            tagged("pre", "code", &if texts.is_empty() { "none".into() } else { texts.join("\n") })
        };
        let html = [
            code(Kind::is_claim),
            format!("<h3>Assumptions, besides any <code>fair</code> lines</h3>{}", code(Kind::is_assumption)),
            format!(
                "<details><summary>The system and the definitions</summary>{}</details>",
                code(|kind| !kind.is_claim() && !kind.is_assumption())
            ),
        ];
        section("Theorem", &html.join("\n"))
    }

    /// Those that need attention come first.
    fn premise_table(&self) -> String {
        let mut premises: Vec<_> = (1..).zip(&self.premises).collect();
        premises
            .sort_by_key(|(_, (_, status))| (*status != "failed", matches!(*status, "proved" | "reused")));
        let counts = premises
            .chunk_by(|(_, one), (_, other)| one.1 == other.1)
            .map(|run| format!("{} {}", run.len(), run[0].1.1));
        let summary = format!(
            "{}: {}",
            counted(premises.len(), "premise"),
            counts.take(5).collect::<Vec<_>>().join(", ")
        );
        let row = |(number, (name, status)): &(usize, &(String, &str))| {
            format!(
                "<tr><td>{number}</td><td>{}</td><td>{}</td></tr>\n",
                tagged("span", &format!("status {status}"), status),
                escaped(name)
            )
        };
        let rows: String = premises.iter().take(MOST_ROWS).map(row).collect();
        let open = if premises.len() <= UNFOLDED_ROWS { " open" } else { "" };
        section(
            "Premises",
            &format!("<details{open}><summary>{summary}</summary><table>\n{rows}</table></details>"),
        )
    }
}
