package model

import (
	"maps"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/model/vote"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Assemble joins the outcomes of all tasks into a model that knows the given tags.
func (s Spec) Assemble(tags TagCounts, tasks []Task, outcomes []Outcome) *Stored {
	stored := &Stored{Header: Header{Spec: s, Tags: tags}, Files: method.Files{}}
	heldOut := make([][]Prediction, len(s.Methods))
	unusable := map[int]bool{}
	for i, t := range tasks {
		maps.Copy(stored.Files, outcomes[i].Files)
		if t.Fold != AllData && len(outcomes[i].HeldOut) == 0 {
			unusable[t.Fold] = true
		}
	}
	for i, t := range tasks {
		if t.Fold != AllData && !unusable[t.Fold] {
			heldOut[t.Member] = append(heldOut[t.Member], outcomes[i].HeldOut...)
		}
	}
	if len(heldOut[0]) > 0 {
		stored.calibrate(heldOut)
		tagged := "its own tags"
		if s.TaggerErrors {
			tagged = "a tagger's errors"
		}
		stored.Basis = "held-out " + outcomes[len(outcomes)-1].HeldOutBy + " of the treebank, with " + tagged
	}
	stored.seal()
	return stored
}

// calibrate fits the calibrations to each member's predictions of the same
// sentences. Members are first put on one scale, each on the sentences that
// would reach it; then their joint output is calibrated as one method's is.
func (h *Header) calibrate(members [][]Prediction) {
	labelled := !slices.ContainsFunc(members, func(predictions []Prediction) bool { return !h.labelled(predictions) })
	fit := func(predictions []Prediction, counts func(i int) bool) *calibrate.Calibration {
		return calibrate.Fit(observe(predictions, counts), labelled)
	}
	joint := members[0]
	if len(members) > 1 {
		for m, predictions := range members {
			c := fit(predictions, func(i int) bool {
				return h.Vote != "" || !slices.ContainsFunc(members[:m], func(earlier []Prediction) bool { return !earlier[i].Declined })
			})
			h.MemberCalibrations = append(h.MemberCalibrations, c)
			for _, p := range predictions {
				c.Apply(p.Chunks)
			}
		}
		joint = h.combine(members)
	}
	if h.Calibration = fit(joint, func(int) bool { return true }); h.Taught.Sentences > 0 {
		h.Calibration.Lower(taughtMargin)
	}
}

// labelled reports whether a predicted chunk is right only if its label is. A
// method that did not learn its labels is held to them if the gold has them all.
func (s Spec) labelled(predictions []Prediction) bool {
	gold, predicted := map[string]bool{}, map[string]bool{}
	for _, p := range predictions {
		for _, c := range p.Gold {
			gold[c.Label] = true
		}
		for _, c := range p.Chunks {
			predicted[c.Label] = true
		}
	}
	if delete(predicted, schemas.NoLabel); s.Options.Chunks == "top" || len(predicted) == 0 {
		return false
	}
	maps.DeleteFunc(predicted, func(label string, _ bool) bool { return gold[label] })
	return s.Supervised() || len(predicted) == 0
}

// observe compares with the gold those predictions that count.
func observe(predictions []Prediction, counts func(i int) bool) (seen []calibrate.Observation) {
	for i, p := range predictions {
		switch {
		case !counts(i):
		case p.Tags != nil:
			seen = append(seen, calibrate.ObserveBrackets(p.Gold, p.Chunks, p.Tags))
		default:
			seen = append(seen, calibrate.Observe(p.Gold, p.Chunks, p.Words))
		}
	}
	return seen
}

// combine replays the cascade or the vote on the members' predictions.
func (s Spec) combine(members [][]Prediction) []Prediction {
	voter := s.newVoter()
	joint := slices.Clone(members[0])
	for i := range joint {
		var ballots [][]schemas.Chunk
		for _, predictions := range members {
			if !predictions[i].Declined {
				ballots = append(ballots, predictions[i].Chunks)
			}
		}
		switch {
		case len(ballots) == 0:
		case voter != nil:
			joint[i].Chunks = voter.Combine(nil, joint[i].Words, ballots)
		default:
			joint[i].Chunks = ballots[0]
		}
	}
	return joint
}

// newVoter returns nil for a cascade.
func (s Spec) newVoter() *vote.Voter {
	if s.Vote == "" {
		return nil
	}
	voter, _ := vote.New(s.Vote) // Check has passed the mode
	return voter
}
