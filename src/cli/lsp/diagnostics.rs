//! The diagnostics that follow from the open models, and which of them the editor has.

use std::collections::{BTreeMap, HashSet};

use lsp_types::{Diagnostic, DiagnosticSeverity};
use serde_json::json;
use syntax::editor::{Problem, Severity};

use super::client::Client;
use super::documents::Documents;
use super::positions;

/// The version counts too, since an editor may have dropped the same diagnostics of an earlier one.
#[derive(Default, PartialEq)]
struct Publication {
    version: Option<i64>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Default)]
pub struct Diagnostics {
    /// By URI.
    published: BTreeMap<String, Publication>,
}

impl Diagnostics {
    /// Has those of a text sent again, since an editor may drop them when it closes the text.
    pub fn forget(&mut self, uri: &str) {
        self.published.remove(uri);
    }

    /// Sends the diagnostics of each file for which they have changed.
    pub fn publish(&mut self, documents: &Documents, client: &Client) {
        let current = collect(documents);
        // These go first, as the editor may take two spellings of a URI for the same file.
        for uri in self.published.keys().filter(|&uri| !current.contains_key(uri)) {
            send(uri, &Publication::default(), client);
        }
        for (uri, publication) in &current {
            if self.published.get(uri) != Some(publication) {
                send(uri, publication, client);
            }
        }
        self.published = current;
    }
}

fn collect(documents: &Documents) -> BTreeMap<String, Publication> {
    let mut all = BTreeMap::new();
    for document in documents.all() {
        all.insert(document.uri.clone(), Publication { version: document.version, diagnostics: Vec::new() });
    }
    let mut models: Vec<_> = documents
        .all()
        .iter()
        .filter_map(|document| Some(documents.model_of(&document.address)?.0))
        .collect();
    models.sort_by_key(|model| &model.root.uri);
    models.dedup_by_key(|model| &model.root.uri);
    // Several models may include the same faulty file.
    let mut seen = HashSet::new();
    for model in models {
        for problem in model.analysis.problems().iter().chain(&model.root.marks) {
            let uri = documents.uri_in(model, &problem.location.path);
            let diagnostic = diagnostic(problem);
            if seen.insert((uri.clone(), diagnostic.range, diagnostic.message.clone())) {
                all.entry(uri).or_default().diagnostics.push(diagnostic);
            }
        }
    }
    all
}

fn send(uri: &str, publication: &Publication, client: &Client) {
    let mut params = json!({ "uri": uri, "diagnostics": publication.diagnostics });
    if let Some(version) = publication.version {
        params["version"] = json!(version);
    }
    client.notify("textDocument/publishDiagnostics", params);
}

fn diagnostic(problem: &Problem) -> Diagnostic {
    let severity = match problem.severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Note => DiagnosticSeverity::INFORMATION,
    };
    Diagnostic {
        range: positions::range(&problem.location),
        severity: Some(severity),
        source: Some("rankcert".into()),
        message: problem.message.clone(),
        ..Diagnostic::default()
    }
}
