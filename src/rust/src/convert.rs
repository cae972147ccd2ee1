//! Reading R's lists and names, and replying to R.

use cumau_core::{
    Action, Alternative, Closed, Conditioning, Decision, Design, Error, Estimator, Hybrid,
    Intersection, Inversion, Level, Method, Procedure, Result, Rule, SubgroupSet, Subgroups, Test,
    Weights,
};
use extendr_api::{list, Attributes, Conversions, List, Robj};

/// A named R list.
pub struct Fields(Vec<(&'static str, Robj)>);

impl Fields {
    pub fn new(list: &List) -> Self {
        Self(list.names().into_iter().flatten().zip(list.values()).collect())
    }

    fn read<'a, T>(
        &'a self,
        name: &'static str,
        convert: impl Fn(&'a Robj) -> Option<T>,
    ) -> Result<T> {
        let field = self.0.iter().find(|(key, _)| *key == name);
        field.and_then(|(_, value)| convert(value)).ok_or(Error::Invalid(name))
    }

    pub fn numbers(&self, name: &'static str) -> Result<&[f64]> {
        self.read(name, Robj::as_real_slice)
    }

    pub fn number(&self, name: &'static str) -> Result<f64> {
        self.read(name, Robj::as_real)
    }

    pub fn flag(&self, name: &'static str) -> Result<bool> {
        self.read(name, Robj::as_bool)
    }

    pub fn word(&self, name: &'static str) -> Result<&str> {
        self.read(name, |value| value.as_str())
    }

    pub fn words(&self, name: &'static str) -> Result<Vec<&str>> {
        self.read(name, |value| value.as_str_vector())
    }

    /// A named list, if there is one.
    pub fn record(&self, name: &'static str) -> Option<Self> {
        self.read(name, |value| Some(Self::new(&value.as_list()?))).ok()
    }

    /// The elements of a list of named lists.
    pub fn records(&self, name: &'static str) -> Result<Vec<Self>> {
        self.read(name, |value| {
            value.as_list()?.values().map(|record| Some(Self::new(&record.as_list()?))).collect()
        })
    }

    pub fn set(&self, name: &'static str) -> Result<SubgroupSet> {
        SubgroupSet::from_bits(self.number(name)?)
    }

    pub fn sets(&self, name: &'static str) -> Result<Vec<SubgroupSet>> {
        self.numbers(name)?.iter().copied().map(SubgroupSet::from_bits).collect()
    }

    pub fn decision(&self) -> Result<Decision> {
        let action = match self.word("action")? {
            "resize" => Action::Resize(self.number("size")?),
            "success" => Action::Success,
            "stop" => Action::Stop,
            _ => Action::Continue,
        };
        Ok(Decision { selected: self.set("selected")?, action })
    }

    pub fn subgroups(&self) -> Result<Subgroups> {
        Subgroups::new(self.numbers("prevalence")?)
    }

    /// The rule in `operation` and `value`.
    pub fn rule(&self, subgroups: &Subgroups) -> Result<Rule> {
        let values = self.numbers("value")?.iter().copied();
        Rule::new(self.words("operation")?.into_iter().zip(values), subgroups)
    }

    /// A design. A look's rule without `enrolled` serves whichever subgroups are.
    pub fn design(&self) -> Result<Design> {
        let subgroups = self.subgroups()?;
        let rule = |fields: &Self| Ok((fields.set("enrolled").ok(), fields.rule(&subgroups)?));
        let look_rules = |look: &Self| look.records("rules")?.iter().map(rule).collect();
        let rules = self.records("looks")?.iter().map(look_rules).collect::<Result<_>>()?;
        let (unit_se, stage_sizes) = (self.numbers("unit_se")?, self.numbers("stage_sizes")?);
        let (benefit, null) = (self.number("benefit")?, self.number("design_null")?);
        let design =
            Design::new(subgroups, unit_se, stage_sizes, rules, self.test()?, benefit, null)?;
        match self.numbers("shares") {
            Ok(shares) => design.with_shares(shares),
            Err(_) => Ok(design),
        }
    }

    pub fn test(&self) -> Result<Test> {
        let test = Test::new(self.numbers("efficacy")?, self.numbers("futility")?)?;
        let Ok(claims) = self.sets("claims") else { return Ok(test) };
        let intersection = match self.word("closed") {
            Err(_) => return test.with_claims(&claims, self.numbers("own_efficacy")?),
            Ok("simes") => Intersection::Simes,
            Ok("bonferroni") => Intersection::Bonferroni,
            Ok("sidak") => Intersection::Sidak,
            Ok("dunnett") => Intersection::Dunnett,
            Ok(_) => return Err(Error::Invalid("closed")),
        };
        test.with_closed(
            &claims,
            Closed::new(intersection, claims.len(), self.numbers("planned")?)?,
        )
    }

    /// The matrix `weights`, which has a column a population.
    pub fn populations(&self, subgroups: &Subgroups) -> Result<Vec<Weights>> {
        self.numbers("weights")?.chunks(subgroups.count()).map(Weights::new).collect()
    }

    pub fn conditioning(&self) -> Result<Conditioning> {
        match self.word("conditioning")? {
            "stagewise" => Ok(Conditioning::Stagewise),
            "cumulative" => Ok(Conditioning::Cumulative),
            _ => Err(Error::Invalid("conditioning")),
        }
    }

    /// A method at error rate `alpha`. The hybrid one reads the number of `sequences`.
    pub fn procedure(&self, name: &str, alpha: f64) -> Result<Procedure> {
        Ok(match name {
            "hybrid" => Procedure::Hybrid(Hybrid::new(alpha, self.number("sequences")?)?),
            "sequential" => Procedure::Sequential(Level::from_alpha(alpha)?),
            _ => Procedure::Conditional(method(name)?, Level::from_alpha(alpha)?),
        })
    }

    pub fn alternative(&self) -> Result<Alternative> {
        match self.word("alternative")? {
            "two.sided" => Ok(Alternative::TwoSided),
            "greater" => Ok(Alternative::Greater),
            "less" => Ok(Alternative::Less),
            _ => Err(Error::Invalid("alternative")),
        }
    }
}

pub fn method(name: &str) -> Result<Method> {
    match name {
        "cumau" => Ok(Method::Cumau),
        "ctost" => Ok(Method::Ctost),
        _ => Err(Error::Invalid("method")),
    }
}

pub fn inversion(name: &str) -> Result<Inversion> {
    match name {
        "repeated" => Ok(Inversion::Repeated),
        "duality" => Ok(Inversion::Duality),
        _ => Err(Error::Invalid("method")),
    }
}

pub fn estimator(name: &str) -> Result<Estimator> {
    match name {
        "mle" => Ok(Estimator::MaximumLikelihood),
        "median_unbiased" => Ok(Estimator::MedianUnbiased),
        "umvcue" => Ok(Estimator::Umvcue),
        _ => Err(Error::Invalid("task")),
    }
}

/// Runs `work`, and replies with its result or with why there is none.
pub fn reply(work: impl FnOnce() -> Result<List>) -> List {
    work().unwrap_or_else(|error| list!(failure = error.to_string(), code = error.code()))
}
