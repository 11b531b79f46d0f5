//! A coordinate system by its EPSG code, in WKT of any dialect, or as a PROJ string.

use proj_core::CrsDef;

/// The parser recurses, so deeper brackets could overflow the stack.
const DEEPEST: usize = 32;
/// Esri's and GDAL's names for what the parser knows by another. The first that fits is used.
const SYNONYMS: [(&str, &str); 9] = [
    ("PROJECTION[\"Gauss_Kruger\"", "PROJECTION[\"Transverse_Mercator\""),
    ("PROJECTION[\"Albers\"", "PROJECTION[\"Albers_Equal_Area\""),
    ("PROJECTION[\"Stereographic_South_Pole\"", "PROJECTION[\"Polar_Stereographic\""),
    ("PROJECTION[\"Stereographic_North_Pole\"", "PROJECTION[\"Polar_Stereographic\""),
    ("Hotine_Oblique_Mercator_Azimuth_Center", "Hotine_Oblique_Mercator_Variant_B"),
    ("Hotine_Oblique_Mercator_Azimuth_Natural_Origin", "Hotine_Oblique_Mercator"),
    ("Rectified_Skew_Orthomorphic_Natural_Origin", "Hotine_Oblique_Mercator"),
    ("Rectified_Skew_Orthomorphic_Center", "Hotine_Oblique_Mercator_Variant_B"),
    ("PROJECTION[\"Albers_Conic_Equal_Area\"", "PROJECTION[\"Albers_Equal_Area\""),
];

/// The built-in registry has systems with these prime meridians, and takes them for Greenwich.
const MERIDIANS: [&str; 12] = [
    "Athens",
    "Bern",
    "Bogota",
    "Brussels",
    "Ferro",
    "Jakarta",
    "Lisbon",
    "Madrid",
    "Oslo",
    "Paris",
    "Rome",
    "Stockholm",
];

#[derive(Debug)]
pub struct Definition {
    /// A spelling that the parser takes.
    pub text: String,
    pub parsed: CrsDef,
}

impl Definition {
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let depths = text.chars().scan(0_usize, |depth, mark| {
            *depth += usize::from("[({".contains(mark));
            *depth = depth.saturating_sub(usize::from("])}".contains(mark)));
            Some(*depth)
        });
        if depths.max() > Some(DEEPEST) {
            return Err("its brackets nest too deeply".into());
        }
        // GDAL writes Web Mercator as the true Mercator, 20 km away, and corrects that in an extension.
        if text.contains("+proj=merc")
            && text.contains("+nadgrids=@null")
            && text.contains("EXTENSION")
        {
            return Self::as_spelt("EPSG:3857".into());
        }
        // The parser refuses a definition that differs from its own code's in the last digit.
        Self::as_spelt(text.into()).or_else(|problem| {
            let mut others = own_code(text).into_iter().chain(respelt(text));
            others.find_map(|text| Self::as_spelt(text).ok()).ok_or(problem)
        })
    }

    fn as_spelt(text: String) -> Result<Self, String> {
        let whole =
            proj_wkt::parse_crs(&text).map_err(|error| format!("{:.200}", error.to_string()))?;
        let parsed = whole.horizontal_crs().ok_or("it is not a system for maps")?;
        match MERIDIANS.iter().find(|city| parsed.name().contains(&format!("({city})"))) {
            Some(city) => Err(format!("it counts longitude from {city}")),
            None => Ok(Self { text, parsed }),
        }
    }

    pub fn name(&self) -> String {
        match self.parsed.epsg() {
            0 => format!("{:.60}", self.text.split('"').nth(1).unwrap_or(&self.text)),
            code => format!("{} (EPSG:{code})", self.parsed.name()),
        }
    }
}

/// The code that ends a WKT, if it is that of the whole and not of its last part.
fn own_code(text: &str) -> Option<String> {
    let (_, tail) = text.rsplit_once("[\"EPSG\",")?;
    let code = tail.trim_end().strip_suffix("]]")?.trim().trim_matches('"');
    code.parse::<u32>().ok().map(|code| format!("EPSG:{code}"))
}

fn respelt(text: &str) -> Option<String> {
    let (theirs, ours) = SYNONYMS.iter().find(|(theirs, _)| text.contains(theirs))?;
    let text = text.replace(theirs, ours).replace("XY_Plane_Rotation", "Rectified_Grid_Angle");
    Some(if ours.contains("Polar") {
        text.replace("Standard_Parallel_1", "Latitude_Of_Origin")
    } else {
        text
    })
}
