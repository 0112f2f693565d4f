package method

import (
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// Options are the settings of one training run. They travel as JSON and are
// stored with the model.
type Options struct {
	// Layer is the POS layer that the user asked for; 0 leaves it to the method.
	Layer int `json:"layer,omitempty"`
	// CKIP says that the training data has Academia Sinica's layered tags.
	CKIP bool `json:"ckip,omitempty"`
	// Chunks is how chunks were taken from trees: top, base, flat or all. It is
	// empty for input that came chunked or only tagged.
	Chunks string `json:"chunks,omitempty"`
	Seed   int64  `json:"seed"`
	// Params holds the checked values that the user set, by Param.Name.
	Params map[string]string `json:"params,omitempty"`
	// TaughtShare, from 0 to 1, is the share of the Taught sentences to meet in each pass. 0 is all.
	TaughtShare float64 `json:"-"`
	// Workers bounds the goroutines of training; 0 is every core. It never
	// changes the model.
	Workers int `json:"-"`
	// Progress, if set, hears how far training has come.
	Progress func(done, total int, note string) `json:"-"`
}

// CoarseLayer returns the POS layer for methods that match tags whole: the
// user's, else 2 for CKIP's tags, which are too fine for that, else 0.
func (o Options) CoarseLayer() int {
	if o.Layer == 0 && o.CKIP {
		return 2
	}
	return o.Layer
}

// Threads returns how many goroutines training may keep busy.
func (o Options) Threads() int {
	if o.Workers > 0 {
		return o.Workers
	}
	return runtime.GOMAXPROCS(0)
}

// Report passes progress on, if anyone listens.
func (o Options) Report(done, total int, note string) {
	if o.Progress != nil {
		o.Progress(done, total, note)
	}
}

// Text returns the value of p. For a FileParam that is the file's content.
func (o Options) Text(p Param) string {
	if v, ok := o.Params[p.Name]; ok {
		return v
	}
	return p.Default
}

// Int returns the value of an IntParam.
func (o Options) Int(p Param) int { return int(o.Float(p)) }

// Float returns the value of a FloatParam.
func (o Options) Float(p Param) float64 {
	v, _ := strconv.ParseFloat(o.Text(p), 64) // Param.Check has passed it
	return v
}

// Param is a setting of a method, and a flag of the same name. Methods may
// share a name if it means the same to each; their defaults may differ.
type Param struct {
	Name, Default, Help string
	// File means that the user gives a path and the method gets the file's
	// text, decoded to UTF-8 with \n line ends.
	File bool
	// AtBracket means that the value may change without training again.
	AtBracket bool
	// Check, if set, says what is wrong with a value.
	Check func(value string) error
}

// AtBracket returns p as a parameter that may change without training again.
func AtBracket(p Param) Param {
	p.AtBracket = true
	return p
}

// IntParam declares a whole number from lo to hi.
func IntParam(name string, def, lo, hi int, help string) Param {
	return Param{Name: name, Default: strconv.Itoa(def), Help: help, Check: func(v string) error {
		if n, err := strconv.Atoi(v); err != nil || n < lo || n > hi {
			return fmt.Errorf("want a whole number from %d to %d", lo, hi)
		}
		return nil
	}}
}

// FloatParam declares a number from lo to hi.
func FloatParam(name string, def, lo, hi float64, help string) Param {
	return Param{Name: name, Default: strconv.FormatFloat(def, 'g', -1, 64), Help: help, Check: func(v string) error {
		if x, err := strconv.ParseFloat(v, 64); err == nil && x >= lo && x <= hi {
			return nil
		}
		return fmt.Errorf("want a number from %g to %g", lo, hi)
	}}
}

// ChoiceParam declares one of several words, of which the first is the default.
func ChoiceParam(name, help string, choices ...string) Param {
	list := strings.Join(choices, ", ")
	return Param{Name: name, Default: choices[0], Help: help + ": " + list, Check: func(v string) error {
		if !slices.Contains(choices, v) {
			return fmt.Errorf("want one of %s", list)
		}
		return nil
	}}
}

// FileParam declares a text file that the user may give.
func FileParam(name, help string) Param { return Param{Name: name, Help: help, File: true} }
