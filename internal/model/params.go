package model

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods"
	"github.com/chunkbeam/chunkbeam/internal/model/tagext"
	"github.com/chunkbeam/chunkbeam/internal/model/tagmap"
	"github.com/chunkbeam/chunkbeam/internal/rawtext"
	"github.com/chunkbeam/chunkbeam/internal/store"
)

// OwnedParam is a parameter with the name of what declares it.
type OwnedParam struct {
	method.Param
	Owner string
}

// AllParams lists every parameter that a model can have. A name appears once
// for each method that declares it.
func AllParams() []OwnedParam { return paramsOf(methods.All, true) }

func (s Spec) params() []OwnedParam { return paramsOf(s.Members(), s.RawText != "") }

func paramsOf(members []method.Method, rawText bool) []OwnedParam {
	var all []OwnedParam
	add := func(owner string, params []method.Param) {
		for _, p := range params {
			all = append(all, OwnedParam{p, owner})
		}
	}
	for _, m := range members {
		add(m.Name, m.Params)
	}
	if slices.ContainsFunc(members, extendable) {
		add("learners", tagext.Params)
	}
	if rawText {
		add("raw text", rawtext.Params)
	}
	return all
}

// extendable reports whether tag extension applies to a method.
func extendable(m method.Method) bool { return m.Learn != nil }

func findParam(params []OwnedParam, name string) (OwnedParam, bool) {
	i := slices.IndexFunc(params, func(p OwnedParam) bool { return p.Name == name })
	if i < 0 {
		return OwnedParam{}, false
	}
	return params[i], true
}

func checkValues(params []OwnedParam, values map[string]string) error {
	for _, p := range params {
		if v, ok := values[p.Name]; ok && p.Check != nil {
			if err := p.Check(v); err != nil && p.File {
				return fmt.Errorf("--%s: %w", p.Name, err)
			} else if err != nil {
				return fmt.Errorf("--%s is %q: %w", p.Name, v, err)
			}
		}
	}
	return nil
}

// unused warns of each value that no part of the model reads.
func (s Spec) unused(values map[string]string) []string {
	var warnings []string
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if _, ok := findParam(s.params(), name); ok {
			continue
		}
		var owners []string
		for _, p := range AllParams() {
			if p.Name == name {
				owners = append(owners, p.Owner)
			}
		}
		warnings = append(warnings, fmt.Sprintf("--%s has no effect on %s: it is for %s", name, s.Name(), strings.Join(owners, ", ")))
	}
	return warnings
}

// CheckSettings reports a setting that no method has, or whose value none
// accepts. With atBracket it also reports those that only training can use.
func CheckSettings(settings map[string]string, atBracket bool) error {
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		err := fmt.Errorf("no method has the setting %q", name)
		for _, p := range AllParams() {
			if p.Name != name || err == nil {
				continue
			}
			switch {
			case atBracket && !p.AtBracket:
				err = fmt.Errorf("--%s is fixed in training (train again to change it)", name)
			case p.File:
				err = nil
			default:
				err = checkValues([]OwnedParam{p}, settings)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// ReadSettings replaces each path among the settings with the text of its
// file, and describes the files that it read.
func ReadSettings(ctx context.Context, settings map[string]string) (map[string]string, []store.Info, error) {
	values := maps.Clone(settings)
	var files []store.Info
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		if p, _ := findParam(AllParams(), name); p.File {
			text, info, err := ReadText(ctx, settings[name])
			if err != nil {
				return nil, nil, fmt.Errorf("--%s: %w", name, err)
			}
			values[name], files = text, append(files, info)
		}
	}
	return values, files, nil
}

// ReadUse checks the choices for applying a model, reads the files that they
// name, and describes those files.
func ReadUse(ctx context.Context, settings map[string]string, tagMap string) (use Use, files []store.Info, err error) {
	if err := CheckSettings(settings, true); err != nil {
		return use, nil, err
	}
	if use.Settings, files, err = ReadSettings(ctx, settings); err != nil || tagMap == "" {
		return use, files, err
	}
	text, info, err := ReadText(ctx, tagMap)
	if err == nil {
		_, err = tagmap.Parse(text)
	}
	if err != nil {
		return use, nil, fmt.Errorf("--tag-map %s: %w", tagMap, err)
	}
	use.TagMap = text
	return use, append(files, info), nil
}

// ReadText returns a user's side file, such as a lexicon, as UTF-8.
func ReadText(ctx context.Context, name string) (string, store.Info, error) {
	path, err := store.Abs(name)
	if err != nil {
		return "", store.Info{}, err
	}
	data, err := store.ReadFile(ctx, path)
	if err != nil {
		return "", store.Info{}, fmt.Errorf("%w (check the path)", err)
	}
	text, err := corpus.DecodeText(data, "")
	if err != nil {
		return "", store.Info{}, fmt.Errorf("%s: %w (save it as UTF-8)", name, err)
	}
	return text, store.Info{Path: path, Size: int64(len(data)), Version: checksum(data)}, nil
}
