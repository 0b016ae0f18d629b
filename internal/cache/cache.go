// Package cache bounds the maps in which the driver remembers what it has worked out.
package cache

// Size is the most entries that such a map holds. A full one is emptied, and fills again with those in use.
const Size = 128

// Remember adds an entry to a map, which may be nil, and returns the map to keep.
func Remember[K comparable, V any](entries map[K]V, key K, value V) map[K]V {
	if entries == nil || len(entries) >= Size {
		entries = map[K]V{}
	}
	entries[key] = value
	return entries
}
