//! Between URIs and paths. Editors differ in what they escape, so any spelling is read.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// `None` if it names no file of this machine, as `untitled:` and `git:` do not.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    let (host, path) = host_and_path(uri)?;
    if cfg!(windows) {
        return windows_path(host, &path).map(PathBuf::from);
    }
    if host.is_empty() { Some(unix_path(path)) } else { None }
}

pub fn of_path(path: &Path) -> String {
    if cfg!(windows) {
        return windows_uri(&path.to_string_lossy());
    }
    format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED))
}

/// The host is empty for this machine. A file has no query or fragment, so a raw `?` or `#` is part of its name.
fn host_and_path(uri: &str) -> Option<(&str, Vec<u8>)> {
    let (scheme, rest) = uri.split_once(':')?;
    if !scheme.eq_ignore_ascii_case("file") {
        return None;
    }
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", rest),
    };
    if !path.starts_with('/') {
        return None;
    }
    let host = if host.eq_ignore_ascii_case("localhost") { "" } else { host };
    Some((host, percent_decode_str(path).collect()))
}

#[cfg(unix)]
fn unix_path(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(not(unix))]
fn unix_path(bytes: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&bytes).into_owned().into()
}

fn windows_path(host: &str, path: &[u8]) -> Option<String> {
    let path = std::str::from_utf8(path).ok()?.replace('/', r"\");
    let host = percent_decode_str(host).decode_utf8().ok()?;
    if starts_with_drive(&host) {
        return Some(format!("{host}{path}"));
    }
    if !host.is_empty() {
        return Some(format!(r"\\{host}{path}"));
    }
    Some(if starts_with_drive(&path[1..]) { path[1..].into() } else { path })
}

/// A canonical path starts with `\\?\`, which no editor expects.
fn windows_uri(path: &str) -> String {
    let path = path.replace('\\', "/");
    let escape = |text: &str| percent_encode(text.as_bytes(), ESCAPED).to_string();
    let local = path.strip_prefix("//?/").unwrap_or(&path);
    if starts_with_drive(local) {
        return format!("file:///{}{}", &local[..2], escape(&local[2..]));
    }
    let shared = path.strip_prefix("//?/UNC/").or(path.strip_prefix("//")).unwrap_or(&path);
    format!("file://{}", escape(shared))
}

fn starts_with_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_has_drives_and_shares() {
        for (uri, expected) in [
            ("file:///c%3A/a%20b/m.live", r"c:\a b\m.live"),
            ("file:///C:/é/[m].live", r"C:\é\[m].live"),
            ("file://C:/m.live", r"C:\m.live"),
            ("file://localhost/C:/m.live", r"C:\m.live"),
            ("file://server/share/m.live", r"\\server\share\m.live"),
        ] {
            let (host, path) = host_and_path(uri).unwrap();
            assert_eq!(windows_path(host, &path).unwrap(), expected);
        }
        assert_eq!(windows_uri(r"\\?\C:\a b\m.live"), "file:///C:/a%20b/m.live");
        assert_eq!(windows_uri(r"c:\m.live"), "file:///c:/m.live");
        assert_eq!(windows_uri(r"\\?\UNC\server\share\m.live"), "file://server/share/m.live");
    }

    #[test]
    #[cfg(unix)]
    fn only_a_file_of_this_machine_has_a_path() {
        for uri in ["file:///a%20%5Bb%5D/c%23", "FILE:/a [b]/c#", "file://localhost/a [b]/c%23"] {
            assert_eq!(to_path(uri).unwrap(), Path::new("/a [b]/c#"));
        }
        for uri in ["", "file:", "file://", "file:m.live", "file://host/m.live", "git:/m.live", "/m.live"] {
            assert_eq!(to_path(uri), None, "{uri}");
        }
        assert_eq!(of_path(&to_path("file:///%FF é").unwrap()), "file:///%FF%20%C3%A9");
    }
}
