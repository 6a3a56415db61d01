//! The open files, their analyses, and the diagnostics that follow from them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{
    Diagnostic, DiagnosticSeverity, DidChangeTextDocumentParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, PublishDiagnosticsParams, Uri,
};
use syntax::editor::{Analysis, Edit, Problem, Severity, Unsaved, identity};

use super::client::Client;
use super::places;

pub struct Document {
    pub uri: Uri,
    version: i32,
    /// Of this file as a model. It is replaced only when one of its texts changes.
    pub analysis: Option<Arc<Analysis>>,
    /// What a run of the prover has made of that analysis.
    pub marks: Vec<Problem>,
    pub edits: Vec<Edit>,
}

/// Files are known by their `identity`.
#[derive(Default)]
pub struct Documents {
    pub open: BTreeMap<PathBuf, Document>,
    texts: Unsaved,
    is_stale: bool,
    published: BTreeMap<PathBuf, (Uri, Vec<Diagnostic>)>,
}

impl Documents {
    /// A file keeps its name while it is open, even if it is first saved or deleted meanwhile.
    pub fn path(&self, uri: &Uri) -> PathBuf {
        let open = self.open.iter().find(|(_, document)| document.uri == *uri);
        open.map_or_else(|| identity(&places::path(uri)), |(path, _)| path.clone())
    }

    pub fn uri(&self, path: &Path) -> Option<Uri> {
        self.open.get(path).map(|document| document.uri.clone()).or_else(|| places::uri(path))
    }

    pub fn open(&mut self, DidOpenTextDocumentParams { text_document: item }: DidOpenTextDocumentParams) {
        let path = self.path(&item.uri);
        let document = Document {
            uri: item.uri,
            version: item.version,
            analysis: None,
            marks: Vec::new(),
            edits: Vec::new(),
        };
        self.open.insert(path.clone(), document);
        self.texts.insert(path, item.text);
        self.is_stale = true;
    }

    pub fn change(&mut self, mut params: DidChangeTextDocumentParams) {
        let path = self.path(&params.text_document.uri);
        if let (Some(document), Some(change)) = (self.open.get_mut(&path), params.content_changes.pop()) {
            document.version = params.text_document.version;
            self.texts.insert(path, change.text);
            self.is_stale = true;
        }
    }

    pub fn close(&mut self, params: DidCloseTextDocumentParams) {
        let path = self.path(&params.text_document.uri);
        self.open.remove(&path);
        self.texts.remove(&path);
        self.is_stale = true;
    }

    /// Some file may have changed on the disk.
    pub fn look_again(&mut self) {
        self.is_stale = true;
    }

    pub fn is_stale(&self) -> bool {
        self.is_stale
    }

    pub fn refresh(&mut self, client: &Client) {
        if !std::mem::take(&mut self.is_stale) {
            return;
        }
        for document in self.open.values_mut() {
            if !document.analysis.as_ref().is_some_and(|analysis| analysis.is_current(&self.texts)) {
                document.analysis =
                    Analysis::of(&places::path(&document.uri), &self.texts).ok().map(Arc::new);
                (document.marks, document.edits) = (Vec::new(), Vec::new());
            }
        }
        self.publish(client);
    }

    /// The model as part of which a file is read: the largest open one that includes it, if it cannot be read alone.
    pub fn model_of(&self, path: &Path) -> Option<(&Path, &Arc<Analysis>)> {
        let models = self
            .open
            .iter()
            .filter_map(|(root, document)| Some((root.as_path(), document.analysis.as_ref()?)));
        models.filter(|(_, analysis)| analysis.files().any(|file| file == path)).max_by_key(
            |(root, analysis)| {
                (*root == path && analysis.model().is_ok(), analysis.files().count(), *root == path)
            },
        )
    }

    /// Sends the diagnostics of each file for which they have changed.
    pub fn publish(&mut self, client: &Client) {
        let mut all: BTreeMap<PathBuf, Vec<Diagnostic>> =
            self.open.keys().map(|path| (path.clone(), Vec::new())).collect();
        let models: BTreeMap<&Path, _> = self.open.keys().filter_map(|path| self.model_of(path)).collect();
        for (root, analysis) in models {
            for problem in analysis.problems().iter().chain(&self.open[root].marks) {
                let (list, diagnostic) =
                    (all.entry(problem.location.path.clone()).or_default(), diagnostic(problem));
                list.extend((!list.contains(&diagnostic)).then_some(diagnostic));
            }
        }
        let paths: BTreeSet<PathBuf> = all.keys().chain(self.published.keys()).cloned().collect();
        for path in paths {
            let (before, now) = (self.published.remove(&path), all.remove(&path));
            let Some(uri) =
                before.as_ref().filter(|_| now.is_none()).map(|(uri, _)| uri.clone()).or(self.uri(&path))
            else {
                continue;
            };
            let now = now.map(|diagnostics| (uri.clone(), diagnostics));
            if now != before {
                let diagnostics = now.as_ref().map_or(Vec::new(), |(_, diagnostics)| diagnostics.clone());
                let version = self.open.get(&path).map(|document| document.version);
                client.notify::<PublishDiagnostics>(PublishDiagnosticsParams { uri, diagnostics, version });
            }
            self.published.extend(now.map(|now| (path, now)));
        }
    }
}

fn diagnostic(Problem { severity, location, message }: &Problem) -> Diagnostic {
    let severity = Some(match severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Note => DiagnosticSeverity::INFORMATION,
    });
    let (range, source, message) = (places::range(location), Some("rankcert".into()), message.clone());
    Diagnostic { range, severity, source, message, ..Diagnostic::default() }
}
