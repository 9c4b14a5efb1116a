package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"sard/internal/base/problem"
	"sard/schemas"
)

const schemaSuffix = ".schema.json"

func newSchemaCommand() *cobra.Command {
	var names []string
	files, _ := schemas.Files.ReadDir(".") // the embedded root is always there
	for _, file := range files {
		names = append(names, strings.TrimSuffix(file.Name(), schemaSuffix))
	}
	return &cobra.Command{
		Use:       "schema NAME",
		Short:     "Print the JSON Schema of a file or a message",
		Long:      "Print a JSON Schema, which gives an editor completion and checks. NAME is one of:\n" + strings.Join(names, ", ") + ".",
		Example:   "  sard schema campaign > campaign.schema.json",
		Args:      takes(1),
		ValidArgs: names,
		RunE: func(cmd *cobra.Command, args []string) error {
			content, err := schemas.Files.ReadFile(args[0] + schemaSuffix)
			if err != nil {
				return fmt.Errorf("there is no schema %q; %s", args[0], problem.Suggest(args[0], names))
			}
			_, err = cmd.OutOrStdout().Write(content)
			return err
		},
	}
}
