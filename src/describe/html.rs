//! Elements whose text is escaped.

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
