//! ROS parameters, built from the settings tables. A value is validated before it is applied.
//!
//! r2r's own parameter services check no ranges, and panic if a caller vanishes.

use super::Log;
use super::arguments::{Arguments, Given};
use crate::executive::{NodeSettings, Parameters, START_UP_ONLY};
use crate::node::Fatal;
use crate::settings::{Declaration, Table, Value, unknown_setting};
use crate::{PlanError, Settings};
use futures::stream::{BoxStream, StreamExt, select_all};
use r2r::rcl_interfaces::msg::{
    ListParametersResult, Parameter, ParameterDescriptor, ParameterType, ParameterValue,
    SetParametersResult,
};
use r2r::rcl_interfaces::srv::{
    DescribeParameters, GetParameterTypes, GetParameters, ListParameters, SetParameters,
    SetParametersAtomically,
};
use r2r::{QosProfile, WrappedServiceTypeSupport};

const NOT_SET: u8 = ParameterType::PARAMETER_NOT_SET as u8;
const BOOL: u8 = ParameterType::PARAMETER_BOOL as u8;
const INTEGER: u8 = ParameterType::PARAMETER_INTEGER as u8;
const DOUBLE: u8 = ParameterType::PARAMETER_DOUBLE as u8;
const STRING: u8 = ParameterType::PARAMETER_STRING as u8;

/// ROS's own client libraries give these to every node.
const OF_ROS: [&str; 2] = ["qos_overrides", "start_type_description_service"];

#[derive(Clone)]
pub struct ParameterServer {
    pub values: Parameters,
    log: Log,
}

/// A request to one of the parameter services, ready to be answered.
pub type Call = Box<dyn FnOnce(&mut ParameterServer) -> r2r::Result<()> + Send>;
type Calls = BoxStream<'static, Call>;

impl ParameterServer {
    pub fn new(node: &mut r2r::Node, arguments: &Arguments) -> Result<(Self, Calls), Fatal> {
        let mut parameters = Self { values: Parameters::default(), log: Log::of(node) };
        for Given { name, value, is_ours_alone } in arguments.parameters()? {
            let is_of_ros = OF_ROS.iter().any(|own| name.starts_with(own));
            match parameters.set(&name, &value) {
                // What is given to all nodes may be meant for another.
                Err(error) if is_of_ros || !is_ours_alone && !resembles_ours(&name) => {
                    parameters.log.warn(format_args!("ignoring a parameter: {error}"))
                }
                outcome => outcome?,
            }
        }
        if parameters.values.node.use_sim_time {
            node.get_time_source().enable_sim_time(node)?;
        }
        Ok((parameters, services(node)?))
    }

    pub fn answer(&mut self, call: Call) {
        let outcome = call(self);
        self.log.if_unsent("a parameter response", outcome);
    }

    fn get(&self, name: &str) -> Option<Value> {
        self.values.planning.get(name).or_else(|| self.values.node.get(name))
    }

    fn set(&mut self, name: &str, value: &Value) -> Result<(), PlanError> {
        let outcome = if Settings::NAMES.contains(&name) {
            self.values.planning.set(name, value)
        } else if NodeSettings::NAMES.contains(&name) {
            self.values.node.set(name, value)
        } else {
            Err(unknown_setting(name, &declarations()))
        };
        self.values.has_radius |= name == "sensor_radius" && outcome.is_ok();
        outcome.map_err(PlanError::rejected)
    }

    /// Applies all of `changes`, or none.
    fn change(&mut self, changes: &[Parameter]) -> SetParametersResult {
        let mut changed = self.clone();
        let outcome = changes
            .iter()
            .try_for_each(|change| changed.set(&change.name, &value_of(&change.value)));
        let reason = match outcome {
            Err(error) => error.to_string(),
            Ok(())
                if let Some(name) =
                    START_UP_ONLY.iter().find(|name| changed.get(name) != self.get(name)) =>
            {
                format!("{name} can be set only at start-up; restart the node with it")
            }
            Ok(()) => {
                *self = changed;
                String::new()
            }
        };
        SetParametersResult { successful: reason.is_empty(), reason }
    }

    fn message(&self, name: &str) -> ParameterValue {
        let of_type = |type_| ParameterValue { type_, ..ParameterValue::default() };
        match self.get(name) {
            Some(Value::Bool(bool_value)) => ParameterValue { bool_value, ..of_type(BOOL) },
            Some(Value::Integer(integer_value)) => {
                ParameterValue { integer_value, ..of_type(INTEGER) }
            }
            Some(Value::Number(double_value)) => ParameterValue { double_value, ..of_type(DOUBLE) },
            Some(Value::Text(string_value)) => ParameterValue { string_value, ..of_type(STRING) },
            None => of_type(NOT_SET),
        }
    }

    fn describe(&self, name: &str) -> ParameterDescriptor {
        let declared = declarations().into_iter().find(|declaration| declaration.name == name);
        let words = declared.map(|found| (found.help.to_owned(), found.expected));
        let (description, additional_constraints) = words.unwrap_or_default();
        let (name, type_) = (name.to_owned(), self.message(name).type_);
        ParameterDescriptor {
            name,
            type_,
            description,
            additional_constraints,
            dynamic_typing: true,
            ..Default::default()
        }
    }
}

fn declarations() -> Vec<Declaration> {
    Settings::declarations().into_iter().chain(NodeSettings::declarations()).collect()
}

/// Whether `name` is one of ours, or one with a slip of the fingers or the command line's spelling.
fn resembles_ours(name: &str) -> bool {
    const LETTERS_TO_A_SLIP: usize = 4;
    const MOST_SLIPS: usize = 2;
    let name = name.to_lowercase().replace('-', "_");
    let is_near = |own: &&str| {
        strsim::damerau_levenshtein(own, &name) <= MOST_SLIPS.min(own.len() / LETTERS_TO_A_SLIP)
    };
    name == "radius" || Settings::NAMES.iter().chain(NodeSettings::NAMES).any(is_near)
}

fn services(node: &mut r2r::Node) -> r2r::Result<Calls> {
    let services = [
        service::<SetParameters::Service>(node, "set_parameters", |all, request| {
            let results = request.parameters.chunks(1).map(|one| all.change(one)).collect();
            SetParameters::Response { results }
        })?,
        service::<SetParametersAtomically::Service>(
            node,
            "set_parameters_atomically",
            |all, request| SetParametersAtomically::Response {
                result: all.change(&request.parameters),
            },
        )?,
        service::<GetParameters::Service>(node, "get_parameters", |all, request| {
            GetParameters::Response {
                values: request.names.iter().map(|name| all.message(name)).collect(),
            }
        })?,
        service::<GetParameterTypes::Service>(node, "get_parameter_types", |all, request| {
            GetParameterTypes::Response {
                types: request.names.iter().map(|name| all.message(name).type_).collect(),
            }
        })?,
        service::<DescribeParameters::Service>(node, "describe_parameters", |all, request| {
            DescribeParameters::Response {
                descriptors: request.names.iter().map(|name| all.describe(name)).collect(),
            }
        })?,
        service::<ListParameters::Service>(node, "list_parameters", |_, request| {
            let names = declarations().into_iter().map(|declaration| declaration.name.to_owned());
            let names =
                names.filter(|name| request.prefixes.is_empty() || request.prefixes.contains(name));
            ListParameters::Response {
                result: ListParametersResult { names: names.collect(), prefixes: Vec::new() },
            }
        })?,
    ];
    Ok(select_all(services).boxed())
}

fn service<S: WrappedServiceTypeSupport + 'static>(
    node: &mut r2r::Node,
    name: &str,
    answer: fn(&mut ParameterServer, &S::Request) -> S::Response,
) -> r2r::Result<Calls> {
    let requests =
        node.create_service::<S>(&format!("~/{name}"), QosProfile::services_default())?;
    let call = move |request: r2r::ServiceRequest<S>| -> Call {
        Box::new(move |parameters| {
            let response = answer(parameters, &request.message);
            request.respond(response)
        })
    };
    Ok(requests.map(call).boxed())
}

pub fn value_of(message: &ParameterValue) -> Value {
    match message.type_ {
        BOOL => Value::Bool(message.bool_value),
        INTEGER => Value::Integer(message.integer_value),
        DOUBLE => Value::Number(message.double_value),
        STRING => Value::Text(message.string_value.clone()),
        _ => Value::Text("an array, or nothing".into()),
    }
}
