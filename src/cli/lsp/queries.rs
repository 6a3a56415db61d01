//! Definitions, hovers, completions and outlines.

use std::path::PathBuf;

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionParams, DocumentSymbolParams, GotoDefinitionParams, Hover,
    HoverContents, HoverParams, Location, MarkupContent, MarkupKind, SymbolKind, TextDocumentPositionParams,
    Uri,
};
use serde_json::{Value, json};
use syntax::editor::{Analysis, Completion, Item, Kind, Position};

use super::client::Client;
use super::documents::Documents;
use super::places;

fn at(documents: &Documents, params: TextDocumentPositionParams) -> Option<(&Analysis, PathBuf, Position)> {
    let path = documents.path(&params.text_document.uri);
    Some((documents.model_of(&path)?.1, path, places::position(params.position)))
}

pub fn definition(documents: &Documents, params: GotoDefinitionParams) -> Option<Location> {
    let (analysis, path, position) = at(documents, params.text_document_position_params)?;
    let found = analysis.definition(&path, position)?;
    Some(Location { uri: documents.uri(&found.path)?, range: places::range(&found) })
}

pub fn hover(documents: &Documents, client: &Client, params: HoverParams) -> Option<Hover> {
    let (analysis, path, position) = at(documents, params.text_document_position_params)?;
    let hover = analysis.hover(&path, position)?;
    let fenced = |code: String| {
        if client.shows_markdown && !code.is_empty() { format!("```rankcert\n{code}\n```") } else { code }
    };
    let parts = hover.parts.into_iter().flat_map(|(sentence, code)| [sentence, fenced(code)]);
    let value = parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n");
    let kind = if client.shows_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind, value }),
        range: Some(places::range(&hover.word)),
    })
}

pub fn completions(documents: &Documents, params: CompletionParams) -> Option<Vec<CompletionItem>> {
    let (analysis, path, position) = at(documents, params.text_document_position)?;
    let item = |(number, Completion { name, kind, detail }): (usize, Completion)| CompletionItem {
        label: name,
        kind: Some(icons(kind).0),
        detail: Some(detail).filter(|detail| !detail.is_empty()),
        sort_text: Some(format!("{number:06}")),
        ..CompletionItem::default()
    };
    Some(analysis.completions(&path, position).into_iter().enumerate().map(item).collect())
}

pub fn outline(documents: &Documents, client: &Client, params: DocumentSymbolParams) -> Option<Vec<Value>> {
    let (uri, path) = (&params.text_document.uri, documents.path(&params.text_document.uri));
    let items = documents.model_of(&path)?.1.outline(&path);
    Some(if client.nests_symbols { items.iter().map(nested).collect() } else { flat(&items, uri, None) })
}

/// In JSON, since the protocol's types for symbols cannot be made without a deprecated field.
fn nested(Item { name, kind, detail, whole, named_at, parts }: &Item) -> Value {
    json!({
        "name": name,
        "kind": icons(*kind).1,
        "detail": detail,
        "range": places::range(whole),
        "selectionRange": places::range(named_at),
        "children": parts.iter().map(nested).collect::<Vec<_>>(),
    })
}

fn flat(items: &[Item], uri: &Uri, container: Option<&str>) -> Vec<Value> {
    let with_parts = |item: &Item| {
        let location = Location { uri: uri.clone(), range: places::range(&item.whole) };
        let own = json!({ "name": item.name, "kind": icons(item.kind).1, "location": location, "containerName": container });
        [own].into_iter().chain(flat(&item.parts, uri, Some(&item.name)))
    };
    items.iter().flat_map(with_parts).collect()
}

fn icons(kind: Kind) -> (CompletionItemKind, SymbolKind) {
    match kind {
        Kind::Sort => (CompletionItemKind::CLASS, SymbolKind::CLASS),
        Kind::Enum => (CompletionItemKind::ENUM, SymbolKind::ENUM),
        Kind::Value => (CompletionItemKind::ENUM_MEMBER, SymbolKind::ENUM_MEMBER),
        Kind::Symbol => (CompletionItemKind::FIELD, SymbolKind::FIELD),
        Kind::Definition => (CompletionItemKind::FUNCTION, SymbolKind::FUNCTION),
        Kind::Transition => (CompletionItemKind::METHOD, SymbolKind::METHOD),
        Kind::Label => (CompletionItemKind::CONSTANT, SymbolKind::BOOLEAN),
        Kind::Property => (CompletionItemKind::PROPERTY, SymbolKind::PROPERTY),
        Kind::Assumption => (CompletionItemKind::EVENT, SymbolKind::EVENT),
        Kind::Proof => (CompletionItemKind::MODULE, SymbolKind::NAMESPACE),
        Kind::Variable => (CompletionItemKind::VARIABLE, SymbolKind::VARIABLE),
        Kind::Keyword => (CompletionItemKind::KEYWORD, SymbolKind::KEY),
    }
}
