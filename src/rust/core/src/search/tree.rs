//! A design as a tree of linear comparisons, which runs a trial in a few dozen operations.
//!
//! Standard errors depend only on the decisions, so all that rests on them is worked out once. The
//! tree grows where trials go.

use super::{dot, moved, Point, Problem, MAX_SUBGROUPS};
use crate::error::{Error, Result};
use crate::trial::claims::Claims;
use crate::trial::closed::Increment;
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

/// How a trial ended.
pub struct Outcome {
    pub look: usize,
    /// Whether it claimed a benefit in a population that has none.
    pub has_false_claim: bool,
    /// That of the selected population, in its standard errors, unless it stopped for futility.
    pub error: Option<f64>,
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

#[derive(Debug, Default)]
pub struct Tree {
    nodes: Vec<Node>,
    stages: Vec<Stage>,
    /// For each stage, what takes estimates to each claim's z.
    claims: Vec<Vec<Point>>,
    /// Many nodes lead to the same stage.
    known: HashMap<(usize, [u64; MAX_SUBGROUPS], [u64; MAX_SUBGROUPS]), u32>,
}

/// One trial on its way down the tree.
struct Walk<'a> {
    tree: &'a mut Tree,
    problem: &'a Problem,
    effect: &'a Point,
    /// The boundaries for success are taken this many times.
    scale: f64,
    errors: &'a [Point],
    /// Where its latest look took it, and the estimates' errors there.
    stage: usize,
    leaf: usize,
    noise: Point,
    /// The selected population's.
    z: f64,
}

impl Walk<'_> {
    #[inline(always)]
    fn z_of(&self, population: SubgroupSet) -> f64 {
        let of_claim = |claim: usize| {
            dot(&self.tree.claims[self.stage][claim], &moved(self.effect, 1.0, &self.noise))
        };
        self.problem.design.test.claim_in(population).map_or(self.z, of_claim)
    }
}

impl Evidence for &Walk<'_> {
    #[inline(always)]
    fn passes(&mut self, population: SubgroupSet, boundary: f64) -> bool {
        self.z_of(population) > self.scale * boundary
    }

    #[inline(always)]
    fn promises(&mut self, _: SubgroupSet, boundary: f64) -> bool {
        self.z > boundary
    }

    fn increment(&self) -> Option<Increment> {
        let Stage { look, enrolled, information, added, .. } = self.tree.stages[self.stage];
        let (units, design) = (self.problem.units(), &self.problem.design);
        let noise: Point = std::array::from_fn(|i| 1.0 / (added[i] * information[i]));
        let se: Point = std::array::from_fn(|i| units[i].abs() * noise[i]);
        let estimate: Point = std::array::from_fn(|i| {
            design.null + units[i] * (self.effect[i] + noise[i] * self.errors[look][i])
        });
        Some(Increment::new(&design.look(look, enrolled, &se).ok()?, &estimate))
    }
}

impl Source for Walk<'_> {
    #[inline(always)]
    fn reach(&mut self, look: usize, _: Decision, _: Claims) -> Result<(Decision, impl Evidence)> {
        let Self { problem, effect, .. } = *self;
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
        let decision;
        (decision, self.z) = match &self.tree.nodes[self.leaf] {
            Node::Select { decision, z, .. } => (*decision, dot(z, &estimate)),
            _ => (Decision::STOP, 0.0),
        };
        Ok((decision, &*self))
    }
}

impl Tree {
    /// Runs a trial with `efficacy` times `scale`.
    #[inline]
    pub fn run(
        &mut self,
        problem: &Problem,
        effect: &Point,
        scale: f64,
        errors: &[Point],
    ) -> Result<Outcome> {
        if self.stages.is_empty() || self.nodes.len() > MAX_NODES {
            *self = Self::default();
            let start = Decision::keeping(problem.design.subgroups.all());
            self.stage_after(problem, 0, [0.0; MAX_SUBGROUPS], start)?;
        }
        let noise = [0.0; MAX_SUBGROUPS];
        let mut walk =
            Walk { tree: self, problem, effect, scale, errors, stage: 0, leaf: 0, noise, z: 0.0 };
        let End { look, decision, claimed } = problem.design.run(&mut walk)?;
        let selected = match &walk.tree.nodes[walk.leaf] {
            Node::Select { z, .. } if decision.action != Action::Stop => Some(z),
            _ => None,
        };
        // An effect that was placed at zero may be off by rounding.
        let lacks_benefit = |z: &Point| dot(z, effect) < 1e-9;
        let has_false_claim = decision.action == Action::Success
            && selected.is_some_and(lacks_benefit)
            || claimed.members().any(|claim| lacks_benefit(&walk.tree.claims[walk.stage][claim]));
        Ok(Outcome { look, has_false_claim, error: selected.map(|z| dot(z, &walk.noise)) })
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
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let form = |&claim: &SubgroupSet| z_form(problem, claim, &stage.information);
        self.claims.push(problem.design.test.claims.iter().map(form).collect::<Result<_>>()?);
        self.known.insert(key, self.stages.len() as u32);
        self.stages.push(stage);
        Ok(self.stages.len() as u32 - 1)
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
