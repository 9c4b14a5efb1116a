package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sard/configs/benches"
	"sard/examples"
	"sard/internal/base/problem"
	"sard/internal/base/safefile"
	"sard/schemas"
)

func newInitCommand() *cobra.Command {
	var example, robot, readout string
	var realBench bool
	cmd := &cobra.Command{
		Use:   "init [DIR]",
		Short: "Write commented example files to start from",
		Long: "Write a commented campaign and a scene for the simulated bench, or with --bench the file of a real bench.\n" +
			"Nothing is overwritten.",
		Example: "  sard init\n  sard init my-watch --example watch\n  sard init --bench --robot grbl",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			dir := cmp.Or(strings.Join(args, ""), ".")
			in := func(name string) string { return filepath.Join(dir, name) }
			files, err := exampleFiles(example)
			next := fmt.Sprintf("sard run %s --bench sim --scene %s", in("campaign.yaml"), in("scene.yaml"))
			if realBench || robot+readout != "" {
				files = map[string][]byte{}
				files["bench.yaml"], err = benches.Example(robot, readout)
				next = fmt.Sprintf("fill in your addresses and certificates, then: sard bench check --bench %s", in("bench.yaml"))
			} else if files["scene.yaml"] == nil {
				next = "sard plan " + in("campaign.yaml")
			}
			if err == nil {
				err = writeNew(dir, files)
			}
			if err != nil {
				return err
			}
			for _, name := range slices.Sorted(maps.Keys(files)) {
				fmt.Fprintln(cmd.OutOrStdout(), "Wrote", in(name))
			}
			fmt.Fprintln(cmd.OutOrStdout(), "Next:", next)
			return nil
		},
	}
	cmd.Flags().StringVar(&example, "example", firstExample, "the `device`: "+strings.Join(exampleNames(), ", "))
	cmd.Flags().BoolVar(&realBench, "bench", false, "write bench.yaml, for an igus robot, a Keithley readout and Keysight instruments")
	cmd.Flags().StringVar(&robot, "robot", "", "another `robot` for --bench: "+strings.Join(benches.Models("robot"), ", "))
	cmd.Flags().StringVar(&readout, "readout", "", "another `readout` for --bench: "+strings.Join(benches.Models("readout"), ", "))
	for _, flag := range []string{"bench", "robot", "readout"} {
		cmd.MarkFlagsMutuallyExclusive("example", flag)
	}
	completeWith(cmd, "example", exampleNames())
	return cmd
}

func exampleNames() []string {
	names, _ := fs.Glob(examples.Files, "*") // the pattern is valid
	return names
}

func exampleFiles(example string) (map[string][]byte, error) {
	if !slices.Contains(exampleNames(), example) {
		return nil, fmt.Errorf("there is no example %q; %s", example, problem.Suggest(example, exampleNames()))
	}
	entries, err := examples.Files.ReadDir(example)
	files := map[string][]byte{}
	for i := 0; i < len(entries) && err == nil; i++ {
		files[entries[i].Name()], err = examples.Files.ReadFile(example + "/" + entries[i].Name())
	}
	return files, err
}

// schemaFolder holds the schemas that the written files name, for editors.
const schemaFolder = ".sard-schemas"

// writeNew writes all the files or, if one of them exists, none.
func writeNew(dir string, files map[string][]byte) error {
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			return fmt.Errorf("%s exists already, so nothing was written; name another folder", filepath.Join(dir, name))
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if err := os.MkdirAll(filepath.Join(dir, schemaFolder), 0o755); err != nil {
		return err
	}
	for name, content := range files {
		schemaName := strings.TrimSuffix(name, ".yaml") + schemaSuffix
		if schema, err := schemas.Files.ReadFile(schemaName); err == nil {
			content = fmt.Appendf(nil, "# yaml-language-server: $schema=%s/%s\n%s", schemaFolder, schemaName, content)
			if err := safefile.WriteBytes(filepath.Join(dir, schemaFolder, schemaName), schema); err != nil {
				return err
			}
		}
		if err := safefile.WriteBytes(filepath.Join(dir, name), content); err != nil {
			return err
		}
	}
	return nil
}
