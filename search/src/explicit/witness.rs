//! Runs that bear on whether a claim is empty, however long they must be: a fair trace, and a run that stops.

use kernel::{Property, Sort, Statement, Terms};

use super::instance::{Instance, InstanceVerdict, Request};
use super::limits::Limits;
use super::sizes::growing_instances;
use super::system::System;
use crate::base::activity::Activity;
use crate::base::claims::{ClaimId, Counterexample};
use crate::base::control::Deadline;
use crate::base::{is_finite_state, tuning, work};

pub(crate) enum Witness {
    Found(Counterexample),
    /// The model has one instance, and that has none.
    Impossible,
    Unknown,
}

#[derive(Clone, Copy)]
pub(crate) struct WitnessSearch<'a> {
    pub terms: &'a Terms,
    pub statement: &'a Statement,
    /// Those that the user has set.
    pub sizes: &'a [(Sort, u32)],
    pub deadline: &'a Deadline,
}

impl WitnessSearch<'_> {
    /// A fair lasso against one of the properties, and against an earlier one if there is a choice.
    pub fn lasso(self, properties: Vec<Property>) -> Witness {
        self.find(properties, false)
    }

    /// A run that cannot go on, and is against the property if its last state repeats.
    pub fn stopped_run(self, property: Property) -> Witness {
        self.find(vec![property], true)
    }

    fn find(self, properties: Vec<Property>, repeats_dead_ends: bool) -> Witness {
        let statement =
            &Statement { safety: Vec::new(), always: Vec::new(), properties, ..self.statement.clone() };
        let Ok(system) = &System::new(self.terms.clone(), statement, self.sizes) else {
            return Witness::Unknown;
        };
        let has_one_instance = is_finite_state(self.terms);
        let tuning = tuning();
        let megabytes = tuning.explore_megabytes.at(usize::from(has_one_instance));
        let limits = &Limits::of_megabytes(megabytes, self.deadline);
        let began = work::spent();
        for domains in growing_instances(system, self.deadline) {
            let request = Request {
                sizes: domains.sizes(),
                claims: &Vec::from_iter(ClaimId::all(statement)),
                up_to_renaming: true,
                seeks_fair_traces: false,
                repeats_dead_ends,
                limits,
                activity: &Activity::default(),
            };
            let instance = match Instance::explore(system, &request) {
                Ok(Some(instance)) => instance,
                Ok(None) => continue,
                Err(_) => break,
            };
            for verdict in instance.verdicts {
                if let InstanceVerdict::False(found) = verdict {
                    return Witness::Found(found);
                }
            }
            if instance.cut.is_some()
                || work::spent() - began > tuning.small_explore_work / 2 && !has_one_instance
            {
                break;
            }
            if has_one_instance {
                return Witness::Impossible;
            }
        }
        Witness::Unknown
    }
}
