//! One self-contained HTML page about a proof. It has no script and loads nothing, and all text
//! from a model or a certificate is escaped.

mod tree;

use kernel::{Definition, Proof, Statement, Terms};
use syntax::{Declaration, Printer};

use super::html::{escaped, section, tagged};
use super::text::{counted, hex};
use super::theorem;

/// A table of premises starts folded if it has more rows, and leaves out those beyond the second.
const UNFOLDED_ROWS: usize = 30;
const MOST_ROWS: usize = 5000;

/// Exit codes of the command.
const SUCCESS: u8 = 0;
const REJECTED: u8 = 1;

pub struct Page<'a> {
    pub terms: &'a Terms,
    pub statement: &'a Statement,
    pub proof: &'a Proof,
    pub definitions: &'a [Definition],
    pub title: String,
    /// The verdict: its exit code, which gives the colour, a word, and lines that explain it.
    pub verdict: (u8, String, Vec<String>),
    /// Sections with counterexamples, as HTML.
    pub pictures: String,
    /// The status of each premise.
    pub premises: Vec<String>,
}

impl Page<'_> {
    fn printer(&self) -> Printer<'_> {
        Printer::new(self.terms, self.statement, self.proof, self.definitions)
    }

    /// `name` is asked only for the premises that are listed, by their position.
    pub fn html(&self, name: impl Fn(&mut Printer, usize) -> String) -> String {
        let (exit_code, word, lines) = &self.verdict;
        let declarations = self.printer().declarations(|_| true);
        let warning = declarations.as_ref().err().map(|why| format!("Warning: {}.", theorem::warning(why)));
        let hash = format!("statement hash {}", hex(&kernel::statement_hash(self.terms, self.statement)));
        let html = [
            include_str!("head.html").replace("TITLE", &escaped(&self.title)),
            format!("<style>\n{}</style>\n<body>\n<header>", include_str!("style.css")),
            format!(
                "<h1>{} {}</h1>",
                tagged("span", &format!("verdict exit{exit_code}"), word),
                escaped(&self.title)
            ),
            lines.iter().chain(&warning).map(|line| tagged("p", "summary", line)).collect(),
            tagged("p", "hash", &hash) + "</header>\n",
            self.pictures.clone(),
            declarations.map_or(String::new(), |all| statement_section(self.heading(), &all)),
            self.rankings(),
            self.premise_table(name),
            "</body>\n</html>\n".into(),
        ];
        html.concat()
    }

    /// Only what is proved is a theorem.
    fn heading(&self) -> &'static str {
        if matches!(self.verdict.1.as_str(), "proved" | "accepted") { "Theorem" } else { "Statement" }
    }

    /// A refutation has a ranking to show only if a premise is at fault.
    fn rankings(&self) -> String {
        let exit_code = self.verdict.0;
        if exit_code == REJECTED && self.premises.iter().all(|status| status != "failed") {
            return String::new();
        }
        tree::rankings(self.terms, self.proof, self.printer(), exit_code == SUCCESS)
    }

    /// Those that need attention come first.
    fn premise_table(&self, name: impl Fn(&mut Printer, usize) -> String) -> String {
        if self.premises.is_empty() {
            return String::new();
        }
        let mut printer = self.printer();
        let mut premises: Vec<_> = self.premises.iter().map(String::as_str).enumerate().collect();
        premises.sort_by_key(|(_, status)| (*status != "failed", matches!(*status, "proved" | "reused")));
        let counts = premises
            .chunk_by(|(_, one), (_, other)| one == other)
            .map(|run| format!("{} {}", run.len(), run[0].1));
        let summary = format!(
            "{}: {}",
            counted(premises.len(), "premise"),
            counts.take(5).collect::<Vec<_>>().join(", ")
        );
        let row = |&(position, status): &(usize, &str)| {
            format!(
                "<tr><td>{}</td><td>{}</td><td>{}</td></tr>\n",
                position + 1,
                tagged("span", &format!("status {status}"), status),
                escaped(&name(&mut printer, position))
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

/// Nothing in it is folded away: an init or a transition can assume as much as an axiom.
fn statement_section(heading: &str, all: &[Declaration]) -> String {
    let (claims, sections) = theorem::sections(all);
    let part = |(heading, text): &(&str, String)| {
        format!("\n<h3>{}</h3>{}", heading.replace('`', ""), tagged("pre", "code", text))
    };
    section(heading, &(tagged("pre", "code", &claims) + &sections.iter().map(part).collect::<String>()))
}
