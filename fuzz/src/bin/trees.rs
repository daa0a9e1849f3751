#![no_main]

use fencepost::Tree;
use fencepost::treebank::{Reader, Side, TransformOptions, transform, undo};
use fencepost_fuzz::check_error;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = TransformOptions::default();
    (options.collapse, options.binarize, options.vertical) = (true, Some(Side::Left), 2);
    let json = Tree::from_json(&String::from_utf8_lossy(bytes), None);
    json.iter().for_each(|tree| assert_eq!(Tree::from_json(&tree.to_json(), None), json));
    for tree in Reader::new(bytes, None).into_iter().flatten() {
        match tree {
            Ok(tree) => assert_eq!(undo(&transform(&tree, &options)), tree),
            Err(error) => check_error(&error),
        }
    }
});
