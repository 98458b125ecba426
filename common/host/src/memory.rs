//! How much memory searches may take.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::LazyLock;

/// What the whole process stays under.
const CAP: usize = 1 << 30;
/// For the program itself, the instances and the connections.
const RESERVE: usize = 32 << 20;

/// The bytes that all of this process's searches may take together. A quarter of the limit is kept
/// back for what the allocator has not yet returned.
pub fn search_memory() -> usize {
    static BYTES: LazyLock<usize> = LazyLock::new(|| {
        let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
        let limit =
            cgroup_limit(&groups, Path::new("/sys/fs/cgroup")).map_or(CAP, |limit| limit.min(CAP));
        (limit / 4 * 3).saturating_sub(RESERVE).max(limit / 8)
    });
    *BYTES
}

/// The least memory limit of these groups and of those above them, in cgroup version 1 or 2.
fn cgroup_limit(groups: &str, mount: &Path) -> Option<usize> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => (mount.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (mount.join("memory"), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        // A container sees its own group at the root, whatever path it is told.
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        groups
            .filter_map(|group| {
                read_to_string(root.join(group).join(file)).ok()?.trim().parse().ok()
            })
            .min()
    };
    groups.lines().filter_map(limit).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_limit_on_the_way_to_the_root_counts() {
        let mount = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("job/step/memory.max", "max\n"),
            ("job/memory.max", "300000000\n"),
            ("memory/memory.limit_in_bytes", "200000000\n"),
        ] {
            let file = mount.path().join(file);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, text).unwrap();
        }
        let limit = |groups| cgroup_limit(groups, mount.path());
        assert_eq!(limit("0::/job/step\n"), Some(300_000_000));
        assert_eq!(limit("5:cpu:/x\n4:memory:/docker/abc\n"), Some(200_000_000));
        assert_eq!(limit("0::/free\n"), None);
    }
}
