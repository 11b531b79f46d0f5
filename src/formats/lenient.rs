//! YAML and JSON as people and programs really write them.

use serde::{Deserialize, Deserializer};

/// In quotes or not.
#[derive(Clone, Copy, Deserialize)]
pub struct Number(#[serde(deserialize_with = "number")] pub f64);

pub fn number<'de, D: Deserializer<'de>>(input: D) -> Result<f64, D::Error> {
    let value = serde_yaml::Value::deserialize(input)?;
    let number = value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
    number.ok_or_else(|| serde::de::Error::custom(format!("{value:?} is not a number")))
}

/// `text` with its comments and trailing commas blanked, and null for the NaN and Infinity that
/// Python writes. Lines keep their numbers.
pub fn strict_json(text: &str) -> String {
    let (mut strict, mut rest) = (String::with_capacity(text.len()), text);
    // The comma that was written last, if nothing but space has followed.
    let mut comma = None;
    while let Some(mark) = rest.chars().next() {
        let until = |end: &str| rest[1..].find(end).map_or(rest.len(), |at| 1 + at + end.len());
        let not_a_number =
            ["NaN", "Infinity", "-Infinity"].into_iter().find(|word| rest.starts_with(word));
        let (length, is_comment) = match (mark, not_a_number) {
            ('"', _) => (string_length(rest), false),
            ('/', _) if rest.starts_with("/*") => (until("*/"), true),
            ('/' | '#', _) => (until("\n"), true),
            (_, word) => (word.map_or(mark.len_utf8(), str::len), false),
        };
        let (token, after) = rest.split_at(length);
        if let (Some(at), ']' | '}') = (comma, mark) {
            strict.replace_range(at..=at, " ");
        }
        if !is_comment && !mark.is_whitespace() {
            comma = (mark == ',').then_some(strict.len());
        }
        match is_comment {
            true => strict.extend(token.matches('\n')),
            false => strict += not_a_number.map_or(token, |_| "null"),
        }
        rest = after;
    }
    strict
}

/// Of the string that `text` begins with, in bytes and with its quotes.
fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    let closing = text.bytes().skip(1).position(|mark| {
        let closes = mark == b'"' && !is_escaped;
        is_escaped = mark == b'\\' && !is_escaped;
        closes
    });
    closing.map_or(text.len(), |at| at + 2)
}

#[cfg(test)]
mod tests {
    use super::strict_json;

    #[test]
    fn only_what_is_outside_strings_is_mended() {
        let loose = "// plan\n{\"a\": [1, NaN, /* é */], \"b\\\",]\": \"http://NaN\\\\\",}";
        let strict: serde_json::Value = serde_json::from_str(&strict_json(loose)).unwrap();
        assert_eq!(strict, serde_json::json!({"a": [1, null], "b\",]": "http://NaN\\"}));
    }
}
