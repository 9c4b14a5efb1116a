package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"sard/internal/base/textfile"
	"sard/internal/input/note"
	"sard/internal/service/bus"
	"sard/internal/service/station"
	"sard/internal/view/terminal"
	"sard/record"
)

func newNoteCommand() *cobra.Command {
	var flags remoteFlags
	var n record.Note
	var ambient record.Ambient
	var photo string
	cmd := &cobra.Command{
		Use:   "note [DIR | RUN]",
		Short: "Add a comment, a set-up photo or the ambient conditions to a run",
		Long: "Add a note to the run in a folder, to a served bench's run of that name, or else to the run that is on the bench.\n" +
			"The report shows it with your name. A signed run takes no more notes.",
		Example: "  sard note runs/phone --photo back.jpg --text \"Back, at 10 mm\"\n  sard note --temperature 22.4 --humidity 41",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if cmd.Flags().Changed("temperature") {
				n.Ambient = &ambient
			}
			if photo != "" {
				if n.JPEG, err = readPhoto(photo); err != nil {
					return err
				}
			}
			run := strings.Join(args, "")
			if info, err := os.Stat(run); err == nil && info.IsDir() || run != "" && !record.IsName(run) {
				n.By = userName()
				return noted(cmd, run, station.AddNotes(run, &n))
			}
			return flags.with(cmd, func(conn *bus.Conn, bench string) error {
				run, err := command(cmd, conn, bench, record.VerbNote, record.Command{Run: run, Note: &n})
				return noted(cmd, run, err)
			})
		},
	}
	cmd.Flags().StringVar(&n.Text, "text", "", "a comment, or the photo's caption")
	cmd.Flags().StringVar(&photo, "photo", "", "a JPEG or PNG `file`")
	cmd.Flags().Float64Var(&ambient.TemperatureC, "temperature", 0, "the air's temperature in `°C`")
	cmd.Flags().Float64Var(&ambient.HumidityPercent, "humidity", 0, "the relative humidity in `percent`")
	cmd.Flags().IntVar(&n.Withdraws, "withdraw", 0, "take the note of this `number` out of the report; the records keep it")
	cmd.MarkFlagsRequiredTogether("temperature", "humidity")
	flags.add(cmd)
	return cmd
}

func readPhoto(path string) ([]byte, error) {
	file, err := textfile.ReadBytes(path, note.MaxFileBytes)
	if err != nil {
		return nil, err
	}
	stored, err := note.Photo(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return stored, nil
}

func noted(cmd *cobra.Command, run string, err error) error {
	if err == nil {
		fmt.Fprintln(cmd.OutOrStdout(), "The note is added to", terminal.Printable(run))
	}
	return err
}
