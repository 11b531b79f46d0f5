//! Walks XML as a stream, so that depth costs no stack.

use crate::formats::text::line_at;
use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

/// Names are in lower case, without their namespace.
pub enum Piece<'a> {
    Open {
        name: &'a str,
        element: &'a BytesStart<'a>,
    },
    /// With the text since the last element opened.
    Close {
        name: &'a str,
        parent: &'a str,
        text: &'a str,
    },
}

/// A problem that `visit` finds is given its line.
pub fn walk(xml: &str, mut visit: impl FnMut(Piece) -> Result<(), String>) -> Result<(), String> {
    let mut reader = Reader::from_str(xml);
    let config = reader.config_mut();
    (config.expand_empty_elements, config.allow_dangling_amp) = (true, true);
    let (mut open, mut text) = (Vec::<String>::new(), String::new());
    loop {
        let outcome = match reader.read_event() {
            Ok(Event::Start(element)) => {
                open.push(lossy(element.local_name().as_ref()).to_lowercase());
                text.clear();
                visit(Piece::Open { name: &open[open.len() - 1], element: &element })
            }
            Ok(Event::End(_)) => {
                let name = open.pop().unwrap_or_default();
                let parent = open.last().map_or("", String::as_str);
                visit(Piece::Close { name: &name, parent, text: text.trim() })
            }
            Ok(Event::Eof) if open.is_empty() => return Ok(()),
            Ok(Event::Eof) => {
                return Err("ends before its elements close; give the whole file".into());
            }
            Ok(other) => {
                text += &text_of(&other);
                Ok(())
            }
            Err(error) => Err(format!("is not valid XML ({error}); export it again")),
        };
        outcome.map_err(|problem| {
            format!("line {} {problem}", line_at(xml, reader.buffer_position() as usize))
        })?;
    }
}

fn text_of(event: &Event) -> String {
    match event {
        Event::Text(part) => lossy(&**part),
        Event::CData(part) => lossy(&**part),
        Event::GeneralRef(name) => match name.resolve_char_ref() {
            Ok(Some(mark)) => mark.into(),
            _ => resolve_predefined_entity(&lossy(&**name)).unwrap_or(" ").into(),
        },
        _ => String::new(),
    }
}

fn lossy(text: impl AsRef<[u8]>) -> String {
    String::from_utf8_lossy(text.as_ref()).into_owned()
}

/// In any letter case.
pub fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = element.attributes().flatten();
    let found = attributes
        .find(|found| lossy(found.key.local_name().as_ref()).eq_ignore_ascii_case(name))?;
    Some(lossy(&*found.value))
}
