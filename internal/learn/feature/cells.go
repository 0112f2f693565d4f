package feature

import "slices"

// Cells returns a template for each distinct cell of the templates.
func Cells(templates []Template) []Template {
	var single []Template
	for _, cell := range slices.Concat(templates...) {
		if !slices.ContainsFunc(single, func(t Template) bool { return t[0] == cell }) {
			single = append(single, Template{cell})
		}
	}
	return single
}
