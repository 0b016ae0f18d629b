package collation

// A reader reads the elements of a string a few at a time, so that a comparison
// weighs no more than it needs, and holds little of it.
type reader struct {
	text    string    // not yet read
	pending []element // read, and not yet taken by nextPrimary
	side    int       // which of the workspace's buffers is this string's
	// resume is where the weigher stopped in a long chunk, or 0.
	resume int
	number number
}

// batch is about the most elements that a reader takes from a long chunk at once.
const batch = 1024

func (r *reader) done() bool { return r.text == "" && r.resume == 0 && r.number.digits == "" }

// read returns the next elements, which may be none. The caller must not change them.
func (r *reader) read(c *Collator, w *workspace) []element {
	if r.number.digits != "" {
		return r.readNumber(c, w)
	}
	weigher := &w.weighers[r.side]
	if r.resume == 0 {
		size, lone := c.chunk(r.text)
		chunk := r.text[:size]
		if c.numeric && !lone {
			if n, size := c.cutNumber(chunk); size > 0 {
				r.number = n
				r.text = r.text[size:]
				return r.readNumber(c, w)
			}
		}
		r.text = r.text[size:]
		if lone {
			return c.loneElements(chunk)
		}
		if known := c.known(chunk); known != nil {
			return known.elements
		}
		weigher.text = c.decompose(weigher.text, chunk)
	}
	w.elements[r.side], r.resume = c.weigh(w.elements[r.side][:0], weigher, r.resume, batch)
	return w.elements[r.side]
}

func (r *reader) readNumber(c *Collator, w *workspace) []element {
	w.elements[r.side] = r.number.appendSome(w.elements[r.side][:0])
	c.applyOptions(w.elements[r.side])
	return w.elements[r.side]
}

// nextPrimary returns the next primary, or 0 at the end.
func (r *reader) nextPrimary(c *Collator, w *workspace) uint32 {
	for {
		for len(r.pending) > 0 {
			e := &r.pending[0]
			if r.pending = r.pending[1:]; e.counts() {
				return e.w[primary]
			}
		}
		if r.done() {
			return 0
		}
		r.pending = r.read(c, w)
	}
}
