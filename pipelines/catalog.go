package pipelines

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/methods"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/results/experiment"
)

// Choices lists the values that options can take, for help texts and completion.
type Choices struct {
	Methods, Presets, Experiments []Choice
	Formats, Notations, Schemes   []string
	Settings                      []Setting
}

// Choice is a name with one line about it.
type Choice struct {
	Name, Help string
}

// Setting is a key of Training.Settings.
type Setting struct {
	Name, Help string
	// Owners names what reads the setting, and Defaults holds the default of each.
	Owners, Defaults []string
	// AtBracket means that the value may change without training again.
	AtBracket bool
}

// Catalog returns the choices of this release.
func Catalog() Choices {
	c := Choices{Formats: slices.Clone(corpus.Formats), Schemes: slices.Clone(corpus.Schemes)}
	c.Notations = append(slices.Clone(corpus.Outputs), "input")
	for _, m := range methods.All {
		c.Methods = append(c.Methods, Choice{m.Name, m.Summary})
	}
	for _, p := range methods.Presets {
		c.Presets = append(c.Presets, Choice{p.Name, p.Summary})
	}
	for _, e := range experiment.All {
		c.Experiments = append(c.Experiments, Choice{e.Name, e.Summary})
	}
	for _, p := range model.AllParams() {
		i := slices.IndexFunc(c.Settings, func(s Setting) bool { return s.Name == p.Name })
		if i < 0 {
			i, c.Settings = len(c.Settings), append(c.Settings, Setting{Name: p.Name, Help: p.Help})
		}
		s := &c.Settings[i]
		s.Owners, s.Defaults, s.AtBracket = append(s.Owners, p.Owner), append(s.Defaults, p.Default), s.AtBracket || p.AtBracket
	}
	return c
}
