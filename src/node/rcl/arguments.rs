//! Reads parameters and remappings from the ROS arguments. r2r ignores the sections of a parameter
//! file that use wildcards such as `/**/name`, and does not tell where a topic was remapped to.

use crate::settings::Value;
use serde_yaml::Value as Yaml;

/// A parameter from the command line or a file.
pub struct Given {
    pub name: String,
    pub value: Value,
    /// Whether it was addressed to this node by name, and not to all.
    pub is_ours_alone: bool,
}

pub struct Arguments {
    /// Each flag between `--ros-args` and `--`, with the word after it.
    flags: Vec<(String, String)>,
    name: String,
    namespace: String,
}

impl Arguments {
    pub fn of(node: &r2r::Node) -> r2r::Result<Self> {
        let words = std::env::args_os().map(|word| word.to_string_lossy().into_owned());
        // The last flag has no word after it.
        let words: Vec<_> = words.chain([String::new()]).collect();
        let mut is_ros = false;
        let ros_pair = |pair: &[String]| {
            is_ros = pair[0] == "--ros-args" || is_ros && pair[0] != "--";
            is_ros.then(|| (pair[0].clone(), pair[1].clone()))
        };
        Ok(Self {
            flags: words.windows(2).filter_map(ros_pair).collect(),
            name: node.name()?,
            namespace: node.namespace()?,
        })
    }

    pub fn has(&self, flag: &str) -> bool {
        self.flags.iter().any(|(given, _)| given == flag)
    }

    /// The level given for `logger`, or else for all, in lower case.
    pub fn log_level(&self, logger: &str) -> Option<String> {
        let levels = self
            .flags
            .iter()
            .rev()
            .filter(|(flag, _)| flag == "--log-level")
            .map(|(_, word)| word.as_str());
        let own = levels.clone().find_map(|word| word.strip_prefix(logger)?.strip_prefix(":="));
        own.or_else(|| levels.clone().find(|word| !word.contains(":="))).map(str::to_lowercase)
    }

    /// The name and value of a `[node:]name:=value` rule, if it is for this node.
    fn rule<'a>(&self, rule: &'a str) -> Option<(&'a str, &'a str)> {
        let (target, value) = rule.split_once(":=")?;
        let (node, name) = target.split_once(':').unwrap_or((&self.name, target));
        (node == self.name).then(|| (&target[target.len() - name.len()..], value))
    }

    fn absolute(&self, topic: &str) -> String {
        if topic.starts_with('/') {
            topic.into()
        } else {
            format!("{}/{topic}", self.namespace.trim_end_matches('/'))
        }
    }

    /// The full name that the relative `topic` ends up with.
    pub fn resolve(&self, topic: &str) -> String {
        let remaps = self.flags.iter().filter(|(flag, _)| flag == "-r" || flag == "--remap");
        let found = remaps
            .filter_map(|(_, rule)| self.rule(rule))
            .find(|&(from, _)| self.absolute(from) == self.absolute(topic));
        self.absolute(found.map_or(topic, |(_, to)| to))
    }

    /// Every parameter given to this node, later ones last.
    pub fn parameters(&self) -> Result<Vec<Given>, String> {
        let mut given = Vec::new();
        for (flag, word) in &self.flags {
            if flag == "--params-file" {
                let text =
                    std::fs::read_to_string(word).map_err(|error| format!("{word}: {error}"))?;
                let file =
                    serde_yaml::from_str(&text).map_err(|error| format!("{word}: {error}"))?;
                if !self.collect(&file, "", &mut given) {
                    return Err(format!(
                        "{word} has no section for {}; head one with /**",
                        self.absolute(&self.name)
                    ));
                }
            } else if let Some((name, value)) =
                self.rule(word).filter(|_| flag == "-p" || flag == "--param")
            {
                let value =
                    value_of(&serde_yaml::from_str(value).unwrap_or(Yaml::String(value.into())));
                given.push(Given {
                    name: name.into(),
                    value,
                    is_ours_alone: !word.starts_with(&format!("{name}:=")),
                });
            }
        }
        Ok(given)
    }

    /// Returns whether any section under `path` was for this node.
    fn collect(&self, section: &Yaml, path: &str, given: &mut Vec<Given>) -> bool {
        let entries = section.as_mapping().into_iter().flatten();
        let mut found = false;
        for (key, content) in entries.filter_map(|(key, content)| Some((key.as_str()?, content))) {
            if key != "ros__parameters" {
                found |= self.collect(content, &format!("{path}/{key}"), given);
            } else if path[1.min(path.len())..] == self.name
                || matches(&parts(path), &parts(&self.absolute(&self.name)))
            {
                let entries = content.as_mapping().into_iter().flatten();
                given.extend(entries.filter_map(|(name, value)| {
                    Some(Given {
                        name: name.as_str()?.into(),
                        value: value_of(value),
                        is_ours_alone: path.ends_with(&self.name),
                    })
                }));
                found = true;
            }
        }
        found
    }
}

fn parts(path: &str) -> Vec<&str> {
    path.split('/').filter(|part| !part.is_empty()).collect()
}

/// `*` stands for one part of a name, and `**` for any number.
fn matches(pattern: &[&str], name: &[&str]) -> bool {
    match (pattern, name) {
        (["**", rest @ ..], _) => (0..=name.len()).any(|skipped| matches(rest, &name[skipped..])),
        ([wanted, rest @ ..], [part, others @ ..]) => {
            (*wanted == "*" || wanted == part) && matches(rest, others)
        }
        _ => pattern.is_empty() && name.is_empty(),
    }
}

fn value_of(yaml: &Yaml) -> Value {
    match yaml {
        Yaml::Bool(flag) => Value::Bool(*flag),
        Yaml::Number(number) => number
            .as_i64()
            .map_or(Value::Number(number.as_f64().unwrap_or(f64::NAN)), Value::Integer),
        Yaml::String(text) => Value::Text(text.clone()),
        Yaml::Null => Value::Text(String::new()),
        _ => Value::Text("a list".into()),
    }
}
