package collation

import "github.com/collsqlite/collsqlite/internal/ucd"

// Under the option kn, a number's elements order it by value: first comes how many
// digits it has without leading zeros, and then the digits, a group at a time.

const (
	numberBase  = numericRank << gapBits
	groupDigits = 4
)

func numberPart(value int) element { return element{w: [identical]uint32{numberBase + uint32(value)}} }

func appendDigitCount(dst []element, count int) []element {
	const (
		partBits  = 12
		longCount = 1<<partBits - 1
	)
	dst = append(dst, plainElement(numberBase+uint32(min(count, longCount))))
	if count < longCount {
		return dst
	}
	high, middle, low := count>>(2*partBits), count>>partBits&longCount, count&longCount
	return append(dst, numberPart(high), numberPart(middle), numberPart(low))
}

// firstDigit returns the value of the first character of s, or -1 if it is no digit, and its size.
func firstDigit(s string) (value, size int) {
	if s[0]-'0' < 10 {
		return int(s[0] - '0'), 1
	}
	r, size := decode(s)
	return ucd.Of(r).Digit(), size
}

// A number is the digits that a reader has yet to weigh. It reads them from the text, because
// a weigher would need sixteen times their size.
type number struct {
	digits string
	count  int   // It is the number of digits until that has been weighed, and then 0.
	flags  uint8 // They are those of the first digit.
}

// cutNumber returns the number that a chunk starts with, and its size. The size is 0 if
// there is none, or if its first or last digit may be part of a mapping, which needs a weigher.
func (c *Collator) cutNumber(chunk string) (n number, size int) {
	start, last := 0, 0
	for size < len(chunk) {
		value, width := firstDigit(chunk[size:])
		if value < 0 {
			break
		}
		if value != 0 || n.count > 0 {
			n.count++
		}
		if n.count <= 1 { // The digits so far were leading zeros.
			start = size
		}
		last = size
		size += width
	}
	head, _ := c.entry(chunk)
	tail, _ := c.entry(chunk[last:])
	if size == 0 || (head|tail)>>rightShift&joinMapping != 0 {
		return number{}, 0
	}
	first, _ := decode(chunk)
	return number{chunk[start:size], max(n.count, 1), c.formFlags & formFlags(first)}, size
}

// appendSome appends about a batch of the number's elements, and leaves the rest in it.
func (n *number) appendSome(dst []element) []element {
	start := len(dst)
	if n.count > 0 {
		dst = appendDigitCount(dst, n.count)
		n.count = 0
	}
	for n.digits != "" && len(dst)-start < batch {
		group := 0
		for i := 0; i < groupDigits && n.digits != ""; i++ {
			value, size := firstDigit(n.digits)
			group = group*10 + value
			n.digits = n.digits[size:]
		}
		dst = append(dst, numberPart(group))
	}
	for i := start; i < len(dst); i++ {
		dst[i].flags |= n.flags
	}
	return dst
}
