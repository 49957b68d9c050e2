//! Keeps a password on the command line out of messages, which may repeat any argument.

use girl_runtime::RedisUrl;

/// What follows the scheme of a URL that has a login, or of a malformed Redis URL, where any part may be one.
fn secret_part(argument: &str) -> Option<&str> {
    let value = argument
        .strip_prefix("--")
        .and_then(|it| it.split_once('='))
        .map_or(argument, |it| it.1);
    let (scheme, rest) = value.split_once(':')?;
    let is_redis = scheme.to_ascii_lowercase().contains("redis");
    let is_secret = match rest.contains('@') {
        true => is_redis || rest.starts_with("//"),
        false => is_redis && rest.starts_with('/') && value.parse::<RedisUrl>().is_err(),
    };
    Some(rest.trim_start_matches('/')).filter(|rest| is_secret && !rest.is_empty())
}

pub fn hidden(mut message: String) -> String {
    for argument in std::env::args_os().skip(1) {
        if let Some(secret) = secret_part(&argument.to_string_lossy()) {
            message = message.replace(secret, "***");
        }
    }
    message
}
