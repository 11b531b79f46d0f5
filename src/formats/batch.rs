//! Files that appear together or not at all.

use super::{FileError, folder_of};
use std::io::Write;
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

/// Nothing changes under its own name until `commit`, by when every byte is on the disk.
#[derive(Default)]
pub struct Batch {
    /// Each with the file that it will become.
    staged: Vec<(TempPath, PathBuf)>,
    /// Each with the name that it will take.
    set_aside: Vec<(PathBuf, PathBuf)>,
}

impl Batch {
    /// A file that is replaced keeps its permissions, and a link stays a link.
    pub fn add(&mut self, path: &Path, bytes: &[u8]) -> Result<(), FileError> {
        let target = behind_links(path);
        let stage = || -> std::io::Result<TempPath> {
            // `make_in` leaves the permissions to the umask; a plain temporary file would be
            // private.
            let mut file = tempfile::Builder::new()
                .make_in(folder_of(&target), |name| std::fs::File::create_new(name))?;
            if let Ok(replaced) = std::fs::metadata(&target) {
                file.as_file().set_permissions(replaced.permissions())?;
            }
            file.write_all(bytes)?;
            file.as_file().sync_data()?;
            Ok(file.into_temp_path())
        };
        self.staged.push((stage().map_err(|error| unwritable(path, error))?, target));
        Ok(())
    }

    /// Gives `path` a name that nothing loads, and returns that.
    pub fn set_aside(&mut self, path: &Path) -> PathBuf {
        let mut name = path.with_added_extension("old");
        let mut count = 1;
        while name.symlink_metadata().is_ok() {
            count += 1;
            name = path.with_added_extension(format!("old{count}"));
        }
        self.set_aside.push((path.into(), name.clone()));
        name
    }

    pub fn commit(self) -> Result<(), FileError> {
        let mut moves = Vec::new();
        let mut replaced = Vec::new();
        // The old ones go first, so that not even a power cut leaves new parts beside them.
        if self.staged.len() > 1 {
            for (_, target) in self.staged.iter().filter(|(_, target)| target.is_file()) {
                let spare = tempfile::NamedTempFile::new_in(folder_of(target));
                let spare = spare.map_err(|error| unwritable(target, error))?.into_temp_path();
                moves.push((target.clone(), spare.to_path_buf()));
                replaced.push(spare);
            }
        }
        moves.extend(self.set_aside);
        moves.extend(self.staged.iter().map(|(file, target)| (file.to_path_buf(), target.clone())));
        for (done, (from, to)) in moves.iter().enumerate() {
            if let Err(error) = std::fs::rename(from, to) {
                moves[..done].iter().rev().for_each(|(from, to)| drop(std::fs::rename(to, from)));
                return Err(unwritable(if done < replaced.len() { from } else { to }, error));
            }
        }
        Ok(())
    }
}

pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let mut batch = Batch::default();
    batch.add(path, bytes)?;
    batch.commit()
}

/// The file need not exist yet.
fn behind_links(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(folder_of(link).join(link.read_link().ok()?));
    std::iter::successors(Some(path.into()), next).take(MOST_LINKS).last().unwrap_or_default()
}

fn unwritable(path: &Path, error: std::io::Error) -> FileError {
    FileError::new(path, format!("cannot be written ({}), so nothing was", error.kind()))
}
