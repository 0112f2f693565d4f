package tokens

// question is a kind of doubtful place. Each has weights of its own.
type question uint64

const (
	cutBeforeMark question = iota
	// cutAfterMark is asked of a mark that stays with the word before it, and cutAfterLeadingMark of any other.
	cutAfterMark
	cutAfterLeadingMark
	cutAtDigit
	cutAtClitic
	cutAtSpace
	endAtStop
	endAtAbbreviation
	endAtSpace
)

// Weights and guesses are log odds, in units of 1/weightScale.
const (
	weightScale = 16
	maxWeight   = 1000
	likely      = 2 * weightScale
	unlikely    = -likely
)

func guess(yes bool) int {
	if yes {
		return likely
	}
	return unlikely
}

// mix hashes two values into one.
func mix(a, b uint64) uint64 {
	h := (a*0x9E3779B97F4A7C15 + b + 1) * 0xD6E8FEB86659FD93
	return h ^ h>>32
}

// feature is the key of a question's nth clue.
func (q question) feature(n int, clue uint64) uint32 {
	return uint32(mix(uint64(q)<<8|uint64(n), clue))
}

// cuts answers whether the text is cut at a place. In training it notes the clues, and gives the right answer.
func (r *Rules) cuts(q question, place, score int, clues ...uint64) bool {
	if r.lesson != nil {
		return r.lesson.note(q, place, score, clues)
	}
	for n, clue := range clues {
		if weight := r.weights.Get(uint64(q.feature(n, clue))); weight != nil {
			score += int(*weight)
		}
	}
	return score > 0
}
