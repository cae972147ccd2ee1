//! Sets of a test's claims.

/// The most populations in which one test can make claims.
pub const MAX_CLAIMS: usize = 8;

/// Bit `g` stands for claim `g`, from zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Claims(pub u8);

impl Claims {
    /// Whether it holds this claim.
    #[inline]
    pub fn has(self, claim: usize) -> bool {
        self.0 >> claim & 1 == 1
    }

    #[inline]
    pub(crate) fn members(self) -> impl Iterator<Item = usize> + Clone {
        (0..(u8::BITS - self.0.leading_zeros()) as usize).filter(move |&claim| self.has(claim))
    }

    /// Every set of so many claims, the empty one first.
    pub fn subsets(count: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
        (0..1_u16 << count).map(|bits| Self(bits as u8))
    }
}

impl FromIterator<usize> for Claims {
    fn from_iter<T: IntoIterator<Item = usize>>(claims: T) -> Self {
        Self(claims.into_iter().fold(0, |bits, claim| bits | 1 << claim))
    }
}

/// What a trial's test carries from look to look.
#[derive(Clone, Debug, Default)]
pub struct Standing {
    /// The claims so far. One that is made stands.
    pub claimed: Claims,
    /// In a closed test, each intersection's weighted sum of z values: infinite once it is rejected.
    pub(crate) sums: Vec<f64>,
}

impl From<Claims> for Standing {
    fn from(claimed: Claims) -> Self {
        Self { claimed, sums: Vec::new() }
    }
}
