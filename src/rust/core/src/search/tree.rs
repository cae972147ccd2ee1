//! A design as a tree of linear comparisons, which runs a trial in a few dozen operations.
//!
//! Standard errors depend only on the decisions, so all that rests on them is worked out once. The
//! tree grows where trials go.

use super::{dot, moved, Point, Problem, MAX_SUBGROUPS};
use crate::error::{Error, Result};
use crate::trial::rule::branch::{Branch, Linear};
use crate::trial::rule::{Action, Decision, Look};
use crate::trial::runner::{End, Source};
use crate::trial::subgroups::SubgroupSet;
use crate::trial::test::Evidence;
use std::collections::HashMap;

/// A tree with more nodes than this starts again.
const MAX_NODES: usize = 400_000;
/// The link to what no trial has reached yet.
const UNKNOWN: u32 = u32::MAX;

pub type Plane = Linear<MAX_SUBGROUPS>;

/// How a trial ended. The selected population's `effect` and `error` are in its standard errors.
pub struct Outcome {
    pub look: usize,
    pub is_success: bool,
    pub effect: f64,
    pub error: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum Node {
    /// Leads to its second link if the plane is positive.
    Ask(Plane, [u32; 2]),
    /// Links to the next stage. `z` takes estimates to the selected population's z.
    Select {
        decision: Decision,
        z: Point,
        next: u32,
    },
    Stop,
}

#[derive(Clone, Copy, Debug)]
pub struct Stage {
    pub look: usize,
    pub enrolled: SubgroupSet,
    /// Each subgroup's at the look.
    pub information: Point,
    /// The look's errors are `kept` times those before, plus `added` times standard normal ones.
    kept: Point,
    added: Point,
    root: u32,
}

/// The selected population's z, with the boundaries for success taken `scale` times.
struct Selected {
    z: f64,
    scale: f64,
}

impl Evidence for Selected {
    fn passes(&mut self, _: SubgroupSet, boundary: f64) -> bool {
        self.z > self.scale * boundary
    }

    fn promises(&mut self, _: SubgroupSet, boundary: f64) -> bool {
        self.z > boundary
    }
}

#[derive(Debug, Default)]
pub struct Tree {
    nodes: Vec<Node>,
    stages: Vec<Stage>,
    /// Many nodes lead to the same stage.
    known: HashMap<(usize, [u64; MAX_SUBGROUPS], [u64; MAX_SUBGROUPS]), u32>,
}

/// One trial on its way down the tree.
struct Walk<'a> {
    tree: &'a mut Tree,
    problem: &'a Problem,
    effect: &'a Point,
    scale: f64,
    errors: &'a [Point],
    /// Where its latest look took it, and the estimates' errors there.
    stage: usize,
    leaf: usize,
    noise: Point,
}

impl Source for Walk<'_> {
    #[inline(always)]
    fn reach(&mut self, look: usize, _: Decision) -> Result<(Decision, impl Evidence)> {
        let Self { problem, effect, scale, .. } = *self;
        if look > 0 {
            self.stage = match self.tree.nodes[self.leaf] {
                Node::Select { next, .. } if next != UNKNOWN => next as usize,
                _ => self.tree.link(problem, self.stage, self.leaf)?,
            };
        }
        let (Stage { kept, added, .. }, error) =
            (&self.tree.stages[self.stage], &self.errors[look]);
        self.noise = std::array::from_fn(|i| kept[i] * self.noise[i] + added[i] * error[i]);
        let estimate = moved(effect, 1.0, &self.noise);
        self.leaf = match self.tree.leaf(self.stage, &estimate) {
            Some(leaf) => leaf,
            None => self.tree.grow(problem, self.stage, &estimate)?,
        };
        Ok(match &self.tree.nodes[self.leaf] {
            Node::Select { decision, z, .. } => {
                (*decision, Selected { z: dot(z, &estimate), scale })
            }
            _ => (Decision::STOP, Selected { z: 0.0, scale }),
        })
    }
}

impl Tree {
    /// Runs a trial with `efficacy` times `scale`. One that stops for futility has no outcome.
    #[inline]
    pub fn run(
        &mut self,
        problem: &Problem,
        effect: &Point,
        scale: f64,
        errors: &[Point],
    ) -> Result<Option<Outcome>> {
        if self.stages.is_empty() || self.nodes.len() > MAX_NODES {
            *self = Self::default();
            let start = Decision::keeping(problem.design.subgroups.all());
            self.stage_after(problem, 0, [0.0; MAX_SUBGROUPS], start)?;
        }
        let zero = [0.0; MAX_SUBGROUPS];
        let mut walk =
            Walk { tree: self, problem, effect, scale, errors, stage: 0, leaf: 0, noise: zero };
        let End { look, decision } = problem.design.run(&mut walk)?;
        Ok(match &walk.tree.nodes[walk.leaf] {
            Node::Select { z, .. } if decision.action != Action::Stop => Some(Outcome {
                look,
                is_success: decision.action == Action::Success,
                effect: dot(z, effect),
                error: dot(z, &walk.noise),
            }),
            _ => None,
        })
    }

    /// The planes across which the trials so far could have gone another way.
    pub fn planes<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = Plane> + 'a {
        let boundaries = problem.design.test.widest();
        self.nodes
            .iter()
            .flat_map(move |node| match *node {
                Node::Ask(plane, _) => [Some(plane), None],
                Node::Select { z, .. } => {
                    boundaries.map(|at| Some(Plane { slopes: z, offset: -at? }))
                }
                Node::Stop => [None; 2],
            })
            .flatten()
    }

    #[inline(always)]
    fn leaf(&self, stage: usize, estimate: &Point) -> Option<usize> {
        let mut at = self.stages[stage].root as usize;
        while let Node::Ask(plane, links) = self.nodes.get(at)? {
            at = links[usize::from(plane.at(estimate) > 0.0)] as usize;
        }
        Some(at)
    }

    /// Adds the nodes that these estimates reach, and returns the last.
    #[cold]
    fn grow(&mut self, problem: &Problem, stage: usize, estimate: &Point) -> Result<usize> {
        let (mut answers, mut parent) = (Vec::new(), None);
        let mut at = self.stages[stage].root;
        loop {
            if at == UNKNOWN {
                at = self.nodes.len() as u32;
                self.nodes.push(self.stages[stage].node_after(problem, &answers)?);
                match parent.map(|(node, side)| (&mut self.nodes[node], side)) {
                    Some((Node::Ask(_, links), side)) => links[usize::from(side)] = at,
                    _ => self.stages[stage].root = at,
                }
            }
            let Node::Ask(plane, links) = self.nodes[at as usize] else { return Ok(at as usize) };
            let side: bool = plane.at(estimate) > 0.0;
            answers.push((plane, side));
            parent = Some::<(usize, bool)>((at as usize, side));
            at = links[usize::from(side)];
        }
    }

    /// Links a leaf to the stage that follows it.
    #[cold]
    fn link(&mut self, problem: &Problem, stage: usize, leaf: usize) -> Result<usize> {
        let Node::Select { decision, z, .. } = self.nodes[leaf] else {
            return Err(Error::Invalid("search"));
        };
        let Stage { look, information, .. } = self.stages[stage];
        let next = self.stage_after(problem, look + 1, information, decision)?;
        self.nodes[leaf] = Node::Select { decision, z, next };
        Ok(next as usize)
    }

    fn stage_after(
        &mut self,
        problem: &Problem,
        look: usize,
        before: Point,
        decision: Decision,
    ) -> Result<u32> {
        let stage = Stage::after(problem, look, before, decision)?;
        let key = (look, before.map(f64::to_bits), stage.information.map(f64::to_bits));
        Ok(*self.known.entry(key).or_insert_with(|| {
            self.stages.push(stage);
            self.stages.len() as u32 - 1
        }))
    }
}

impl Stage {
    /// The stage that a decision adds to the information `before` it.
    pub fn after(
        problem: &Problem,
        look: usize,
        before: Point,
        decision: Decision,
    ) -> Result<Self> {
        let gain = gain(problem, look, decision)?;
        let information = moved(&before, 1.0, &gain);
        let share = |part: f64, i: usize| if part > 0.0 { part / information[i] } else { 0.0 };
        Ok(Self {
            look,
            enrolled: decision.selected,
            information,
            kept: std::array::from_fn(|i| share(before[i], i)),
            added: std::array::from_fn(|i| share(gain[i].sqrt(), i)),
            root: UNKNOWN,
        })
    }

    pub fn node_after(&self, problem: &Problem, answers: &[(Plane, bool)]) -> Result<Node> {
        let units = problem.units();
        let se: Point = std::array::from_fn(|i| units[i].abs() / self.information[i].sqrt());
        let Look { rule, view, .. } =
            problem.design.look(self.look, self.enrolled, &se[..problem.count()])?;
        let branch = match rule {
            Some(rule) => rule.branch(view, units, answers)?,
            None => Branch::Decide(Decision::keeping(self.enrolled)),
        };
        Ok(match branch {
            Branch::Ask(plane) => Node::Ask(plane, [UNKNOWN; 2]),
            Branch::Decide(decision) if decision == Decision::STOP => Node::Stop,
            Branch::Decide(decision) => {
                let z = z_form(problem, decision.selected, &self.information)?;
                Node::Select { decision, z, next: UNKNOWN }
            }
        })
    }
}

/// The information that each subgroup gains in the stage after a decision. The first stage's is 1.
pub fn gain(problem: &Problem, look: usize, before: Decision) -> Result<Point> {
    let patients = problem.design.patients(look, before).ok_or(Error::Invalid("search"))?;
    let (units, mut gain) = (problem.units(), [0.0; MAX_SUBGROUPS]);
    for (i, se) in problem.design.stage_se(look, before.selected, patients) {
        gain[i] = (units[i] / se).powi(2);
    }
    Ok(gain)
}

/// What takes estimates with this information to a population's z.
pub fn z_form(problem: &Problem, population: SubgroupSet, information: &Point) -> Result<Point> {
    let (units, mut form, mut variance) = (problem.units(), [0.0; MAX_SUBGROUPS], 0.0);
    for (i, weight) in problem.design.subgroups.weights(population)?.0 {
        form[i] = weight * (units[i] / units[0]);
        variance += form[i] * form[i] / information[i];
    }
    Ok(form.map(|x| x / variance.sqrt()))
}
