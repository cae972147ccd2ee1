//! Reading R's lists and names, and replying to R.

use cumau_core::{Alternative, Error, Method, Population, Result, Rule, SubgroupSet, Subgroups};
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

    /// The elements of a list of named lists.
    pub fn records(&self, name: &'static str) -> Result<Vec<Self>> {
        self.read(name, |value| {
            value.as_list()?.values().map(|record| Some(Self::new(&record.as_list()?))).collect()
        })
    }

    /// The `prevalence` and `se1` of the subgroups, and the rule in `operation` and `value`.
    pub fn design(&self) -> Result<(Subgroups, Rule)> {
        let subgroups = Subgroups::new(self.numbers("prevalence")?, self.numbers("se1")?)?;
        let tokens =
            self.words("operation")?.into_iter().zip(self.numbers("value")?.iter().copied());
        Rule::new(tokens, &subgroups).map(|rule| (subgroups, rule))
    }

    /// The sets in `populations`, with the subgroups' `se2`.
    pub fn populations(&self, subgroups: &Subgroups) -> Result<Vec<Population>> {
        let population =
            |&bits| Population::new(SubgroupSet::from_bits(bits)?, subgroups, self.numbers("se2")?);
        self.numbers("populations")?.iter().map(population).collect()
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

/// Runs `work`, and replies with its result or with why there is none.
pub fn reply(work: impl FnOnce() -> Result<List>) -> List {
    work().unwrap_or_else(|error| list!(failure = error.to_string()))
}
