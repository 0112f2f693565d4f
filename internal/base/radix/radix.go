// Package radix sorts by integer keys, without comparing them.
package radix

// Item is a value with the key that it is sorted by.
type Item[T any] struct {
	Key   uint64
	Value T
}

// Sort returns the items in the order of their keys, which have keyBits bits.
// The result lies in their own place or in spare, which is as long. Ties keep their order.
func Sort[T any](items, spare []Item[T], keyBits int) []Item[T] {
	const digitBits = 11
	for shift := 0; shift < keyBits; shift += digitBits {
		var places [1 << digitBits]int32
		for _, item := range items {
			places[item.Key>>shift%(1<<digitBits)]++
		}
		var total int32
		for digit, n := range places {
			places[digit], total = total, total+n
		}
		for _, item := range items {
			place := &places[item.Key>>shift%(1<<digitBits)]
			spare[*place] = item
			*place++
		}
		items, spare = spare, items
	}
	return items
}
