//! From the numbers that a raster stores to those that it means. GDAL and CF agree on the order:
//! whether a number stands for no data is decided as it is stored, and only then is it scaled.

#[derive(Clone)]
pub struct Packing {
    pub scale: f64,
    pub offset: f64,
    /// Stored numbers that stand for no data.
    pub blanks: Vec<f64>,
    /// So does any stored number outside these.
    pub valid: [f64; 2],
    /// What a negative number stands for more than itself, in a signed type that is meant unsigned.
    pub wrap: f64,
    /// A blank may be written with more digits than a cell of single precision has.
    pub is_single: bool,
}

impl Default for Packing {
    fn default() -> Self {
        let valid = [f64::MIN, f64::MAX];
        Self { scale: 1.0, offset: 0.0, blanks: Vec::new(), valid, wrap: 0.0, is_single: false }
    }
}

impl Packing {
    /// NaN for no data.
    pub fn unpack(&self, stored: f64) -> f64 {
        let is_blank =
            |&blank: &f64| blank == stored || self.is_single && blank as f32 == stored as f32;
        let number = self.unsigned(stored);
        match (self.valid[0]..=self.valid[1]).contains(&number) && !self.blanks.iter().any(is_blank)
        {
            true => number * self.scale + self.offset,
            false => f64::NAN,
        }
    }

    pub fn unsigned(&self, stored: f64) -> f64 {
        if stored < 0.0 { stored + self.wrap } else { stored }
    }
}
