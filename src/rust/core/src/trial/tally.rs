//! What simulated trials add up to.

/// Sums over trials, for one ending, population and interval.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sums {
    /// Intervals that held the true effect.
    pub covered: f64,
    /// Intervals that lay wholly above the null value.
    pub above: f64,
    /// Those wholly below it.
    pub below: f64,
    /// Their widths.
    pub width: f64,
    /// The estimates' errors.
    pub error: f64,
    /// Those errors squared.
    pub squared_error: f64,
}

impl std::ops::AddAssign for Sums {
    fn add_assign(&mut self, other: Self) {
        self.covered += other.covered;
        self.above += other.above;
        self.below += other.below;
        self.width += other.width;
        self.error += other.error;
        self.squared_error += other.squared_error;
    }
}

/// The outcome of some trials.
#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    /// The number of trials for each ending.
    pub counts: Vec<u64>,
    /// Those of them that succeeded, early or by the final test.
    pub successes: Vec<u64>,
    /// The number of trials for each set of claims, by its bits. A test without any has one set.
    pub claims: Vec<u64>,
    /// For each ending, by population and, within that, by interval. Empty until it occurs.
    pub sums: Vec<Vec<Sums>>,
    /// The number of trials that ended at each look.
    pub last_looks: Vec<u64>,
    /// The patients in all of them.
    pub patients: f64,
}

impl Tally {
    /// Adds the outcome of other trials of the same study.
    pub fn add(&mut self, other: &Self) {
        let own = [&mut self.counts, &mut self.successes, &mut self.claims, &mut self.last_looks];
        let more = [&other.counts, &other.successes, &other.claims, &other.last_looks];
        for (count, more) in own.into_iter().flatten().zip(more.into_iter().flatten()) {
            *count += more;
        }
        for (sums, more) in self.sums.iter_mut().zip(&other.sums) {
            sums.resize(sums.len().max(more.len()), Sums::default());
            sums.iter_mut().zip(more).for_each(|(sums, more)| *sums += *more);
        }
        self.patients += other.patients;
    }
}
