-- name: Add :exec
INSERT INTO users (name, email) VALUES (?, ?);

-- name: Like :many
SELECT name FROM users WHERE name LIKE ? ORDER BY name;

-- name: LikeInTurkish :many
SELECT name FROM users WHERE name COLLATE tr_CI LIKE ? ORDER BY name;

-- name: StartsWith :many
SELECT name FROM users WHERE starts_with(name, CAST(sqlc.arg(prefix) AS TEXT)) ORDER BY name;

-- name: UnaccentedInSwedishOrder :many
SELECT CAST(unaccent(name) AS TEXT) FROM users ORDER BY name COLLATE sv;
