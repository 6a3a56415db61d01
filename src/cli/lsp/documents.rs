//! The open texts, and their analyses.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use syntax::editor::{Analysis, Edit, Problem, Unsaved, identity};

use super::{params, positions, uri};

/// What a URI names, however it is spelled.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Address {
    File(PathBuf),
    Other(String),
}

impl Address {
    pub fn of(uri: &str) -> Address {
        uri::to_path(uri).map_or_else(|| Address::Other(uri.into()), Address::File)
    }

    /// A text that is in no file has its URI for a path.
    pub fn path(&self) -> &Path {
        match self {
            Address::File(path) => path,
            Address::Other(uri) => Path::new(uri),
        }
    }

    /// The path by which analyses know it. Through links, several addresses may share one.
    fn identity(&self) -> PathBuf {
        match self {
            Address::File(path) => identity(path),
            // The prefix keeps it apart from every file, whose path is absolute.
            Address::Other(uri) if Path::new(uri).has_root() => format!("text:{uri}").into(),
            Address::Other(uri) => uri.into(),
        }
    }
}

pub struct Document {
    /// As the editor spelled it when it opened the text.
    pub uri: String,
    pub address: Address,
    pub identity: PathBuf,
    pub version: Option<i64>,
    text: String,
    /// False from a change that could not be read until the next whole text.
    is_in_sync: bool,
    /// Of this text as a model. It is replaced only when one of its files changes.
    pub analysis: Option<Arc<Analysis>>,
    /// What a run of the prover has made of that analysis.
    pub marks: Vec<Problem>,
    pub edits: Vec<Edit>,
}

/// An open text with its analysis.
#[derive(Clone, Copy)]
pub struct Model<'a> {
    pub root: &'a Document,
    pub analysis: &'a Arc<Analysis>,
}

#[derive(Default)]
pub struct Documents {
    /// In the order in which they last changed.
    open: Vec<Document>,
}

impl Documents {
    pub fn all(&self) -> &[Document] {
        &self.open
    }

    pub fn get(&self, address: &Address) -> Option<&Document> {
        self.open.iter().find(|document| document.address == *address)
    }

    pub fn get_mut(&mut self, address: &Address) -> Option<&mut Document> {
        self.open.iter_mut().find(|document| document.address == *address)
    }

    pub fn open(&mut self, params::Item { uri, version, text }: params::Item) {
        self.close(&uri);
        let address = Address::of(&uri);
        self.open.push(Document {
            uri,
            identity: address.identity(),
            address,
            version,
            text,
            is_in_sync: true,
            analysis: None,
            marks: Vec::new(),
            edits: Vec::new(),
        });
    }

    /// The server asks for whole texts, but a part must never be taken for one.
    pub fn change(&mut self, params: params::Change) {
        let Some(mut document) = self.close(&params.text_document.uri) else { return };
        document.version = params.text_document.version;
        for change in params.content_changes {
            let Some(range) = change.range else {
                document.text = change.text;
                document.is_in_sync = true;
                continue;
            };
            let start = positions::offset(&document.text, range.start);
            let end = positions::offset(&document.text, range.end);
            if start <= end {
                document.text.replace_range(start..end, &change.text);
            } else {
                document.is_in_sync = false;
            }
        }
        self.open.push(document);
    }

    pub fn close(&mut self, uri: &str) -> Option<Document> {
        let address = Address::of(uri);
        let index = self.open.iter().position(|document| document.address == address)?;
        Some(self.open.remove(index))
    }

    /// After a change that could not be read. Without a URI, it may have been to any text.
    pub fn lose_track(&mut self, uri: Option<&str>) {
        let address = uri.map(Address::of);
        for document in &mut self.open {
            if address.as_ref().is_none_or(|address| document.address == *address) {
                document.is_in_sync = false;
            }
        }
    }

    /// Reads again each model of which a file has changed, in the editor or on the disk.
    pub fn refresh(&mut self) {
        for document in &mut self.open {
            document.identity = document.address.identity();
        }
        let latest: Unsaved =
            self.open.iter().map(|document| (document.identity.clone(), document.text.clone())).collect();
        let mut unsaved = latest.clone();
        for document in &mut self.open {
            // Its own text counts, even if the same file is open under another name.
            unsaved.insert(document.identity.clone(), document.text.clone());
            document.refresh(&unsaved);
            unsaved.insert(document.identity.clone(), latest[&document.identity].clone());
        }
        let unknown: Vec<Address> = self
            .models()
            .filter(|&model| self.out_of_sync(model).is_some())
            .map(|model| model.root.address.clone())
            .collect();
        for document in self.open.iter_mut().filter(|document| unknown.contains(&document.address)) {
            document.forget_proof();
        }
    }

    fn models(&self) -> impl Iterator<Item = Model<'_>> {
        self.open.iter().filter_map(|root| Some(Model { root, analysis: root.analysis.as_ref()? }))
    }

    /// The open text that a model has read for one of its files.
    pub fn read_by<'a>(&'a self, model: Model<'a>, file: &Path) -> Option<&'a Document> {
        if model.root.identity == file {
            return Some(model.root);
        }
        self.open.iter().rfind(|document| document.identity == file)
    }

    pub fn uri_in(&self, model: Model, file: &Path) -> String {
        self.read_by(model, file).map_or_else(|| uri::of_path(file), |document| document.uri.clone())
    }

    /// A text of the model that may differ from the editor's.
    pub fn out_of_sync<'a>(&'a self, model: Model<'a>) -> Option<&'a Document> {
        let mut read = model.analysis.files().filter_map(|file| self.read_by(model, file));
        read.find(|document| !document.is_in_sync)
    }

    /// The model as part of which a file is read, and the file's identity there. That is the file itself if it
    /// can be read alone, and otherwise the largest open model that includes it.
    pub fn model_of(&self, address: &Address) -> Option<(Model<'_>, PathBuf)> {
        let document = self.get(address);
        let file = document.map_or_else(|| address.identity(), |document| document.identity.clone());
        let reads_it = |model: &Model| {
            if !model.analysis.files().any(|read| read == file) {
                return false;
            }
            // The model may have read another text of the same file, which is open under another name.
            document.is_none() || self.read_by(*model, &file).is_some_and(|read| read.address == *address)
        };
        let model = self.models().filter(reads_it).max_by_key(|model| {
            let is_own = model.root.identity == file;
            let stands_alone = is_own && model.analysis.model().is_ok();
            // The URI settles a tie, so that typing in one model does not change the choice.
            (stands_alone, model.analysis.files().count(), is_own, &model.root.uri)
        })?;
        Some((model, file))
    }
}

impl Document {
    fn refresh(&mut self, unsaved: &Unsaved) {
        if self.analysis.as_ref().is_some_and(|analysis| analysis.is_current(unsaved)) {
            return;
        }
        let analysis = match &self.address {
            Address::File(path) => Analysis::of(path, unsaved).ok(),
            Address::Other(_) => Some(Analysis::of_text(&self.identity, &self.text)),
        };
        self.analysis = analysis.map(Arc::new);
        self.forget_proof();
    }

    fn forget_proof(&mut self) {
        self.marks.clear();
        self.edits.clear();
    }
}
