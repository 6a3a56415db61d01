//! Definitions, hovers, completions and outlines.

use lsp_types::{
    CompletionItem, CompletionItemKind, Hover, HoverContents, MarkupContent, MarkupKind, SymbolKind,
};
use serde_json::{Value, json};
use syntax::editor::{Completion, Item, Kind};

use super::capabilities::Capabilities;
use super::documents::{Address, Documents};
use super::params::{AtPosition, InDocument};
use super::positions::{position, range};

pub fn definition(params: AtPosition, documents: &Documents) -> Option<Value> {
    let (model, file) = documents.model_of(&Address::of(&params.text_document.uri))?;
    let found = model.analysis.definition(&file, position(params.position))?;
    Some(json!({ "uri": documents.uri_in(model, &found.path), "range": range(&found) }))
}

pub fn hover(params: AtPosition, documents: &Documents, capabilities: &Capabilities) -> Option<Hover> {
    let (model, file) = documents.model_of(&Address::of(&params.text_document.uri))?;
    let hover = model.analysis.hover(&file, position(params.position))?;
    let mut paragraphs = Vec::new();
    for (sentence, code) in hover.parts {
        paragraphs.push(sentence);
        let needs_fence = capabilities.prefers_markdown && !code.is_empty();
        paragraphs.push(if needs_fence { format!("```rankcert\n{code}\n```") } else { code });
    }
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    let kind = if capabilities.prefers_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind, value: paragraphs.join("\n\n") }),
        range: Some(range(&hover.word)),
    })
}

pub fn completions(
    params: AtPosition,
    documents: &Documents,
    capabilities: &Capabilities,
) -> Option<Vec<CompletionItem>> {
    let (model, file) = documents.model_of(&Address::of(&params.text_document.uri))?;
    let item = |(number, Completion { name, kind, detail }): (usize, Completion)| CompletionItem {
        label: name,
        kind: Some(completion_kind(kind, capabilities)),
        detail: if detail.is_empty() { None } else { Some(detail) },
        sort_text: Some(format!("{number:06}")),
        ..CompletionItem::default()
    };
    let completions = model.analysis.completions(&file, position(params.position));
    Some(completions.into_iter().enumerate().map(item).collect())
}

pub fn outline(params: InDocument, documents: &Documents, capabilities: &Capabilities) -> Option<Vec<Value>> {
    let uri = &params.text_document.uri;
    let (model, file) = documents.model_of(&Address::of(uri))?;
    let items = model.analysis.outline(&file);
    if capabilities.nests_symbols {
        return Some(nested(&items, capabilities));
    }
    Some(flat(&items, uri, None, capabilities))
}

/// In JSON, since the protocol's types for symbols cannot be made without a deprecated field.
fn nested(items: &[Item], capabilities: &Capabilities) -> Vec<Value> {
    let symbol = |item: &Item| {
        json!({
            "name": item.name,
            "kind": symbol_kind(item.kind, capabilities),
            "detail": item.detail,
            "range": range(&item.whole),
            "selectionRange": range(&item.named_at),
            "children": nested(&item.parts, capabilities),
        })
    };
    items.iter().map(symbol).collect()
}

fn flat(items: &[Item], uri: &str, container: Option<&str>, capabilities: &Capabilities) -> Vec<Value> {
    let mut symbols = Vec::new();
    for item in items {
        let mut symbol = json!({
            "name": item.name,
            "kind": symbol_kind(item.kind, capabilities),
            "location": { "uri": uri, "range": range(&item.whole) },
        });
        if let Some(container) = container {
            symbol["containerName"] = json!(container);
        }
        symbols.push(symbol);
        symbols.extend(flat(&item.parts, uri, Some(&item.name), capabilities));
    }
    symbols
}

fn completion_kind(kind: Kind, capabilities: &Capabilities) -> CompletionItemKind {
    let (icon, _) = icons(kind);
    if capabilities.knows_completion_kind(icon) { icon } else { CompletionItemKind::VALUE }
}

fn symbol_kind(kind: Kind, capabilities: &Capabilities) -> SymbolKind {
    let (_, icon) = icons(kind);
    if capabilities.knows_symbol_kind(icon) { icon } else { SymbolKind::CONSTANT }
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
