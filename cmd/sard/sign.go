package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/crypto/ssh"

	"sard/internal/service/journal"
	"sard/internal/service/signature"
	"sard/internal/service/station"
	"sard/internal/view/terminal"
)

func newSignCommand() *cobra.Command {
	var keyFile string
	cmd := &cobra.Command{
		Use:   "sign DIR",
		Short: "Sign a finished run and its files with the laboratory's SSH key",
		Long: "Verify a finished run, write all its files, list their digests in " + signature.ListName + ", and sign that list.\n" +
			"The run then takes no more notes. A locked key's passphrase is read from " + signature.PassphraseVariable + ".",
		Example: "  sard sign runs/phone --key lab_ed25519\n  sard verify runs/phone --signers lab_ed25519.pub\n" +
			"  ssh-keygen -Y verify -f allowed_signers -I lab -n sard -s " + signature.SignatureName + " < " + signature.ListName,
		Args: takes(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			key, err := signature.LoadKey(keyFile)
			if err != nil {
				return err
			}
			if err := station.Sign(args[0], key, userName()); err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Signed with the key %s\nSignature: %s\n",
				ssh.FingerprintSHA256(key.PublicKey()), terminal.Printable(filepath.Join(args[0], signature.SignatureName)))
			return err
		},
	}
	cmd.Flags().StringVar(&keyFile, "key", "", "private key `file`, as ssh-keygen makes it")
	cobra.CheckErr(cmd.MarkFlagRequired("key"))
	return cmd
}

// verifySignature says how a run's signature stands, and what is wrong with it. Only signers, a file, can make a key trusted.
func verifySignature(dir, signers string) (standing string, faults []string, err error) {
	check, failure := signature.Verify(dir)
	switch {
	case errors.Is(failure, signature.ErrUnsigned) && signers == "":
		return "", nil, nil
	case failure != nil:
		return "", []string{failure.Error()}, nil //nolint:nilerr // a bad signature is a finding, and no failure to check
	case !slices.Contains(check.Signed, journal.FileName):
		check.Faults = append(check.Faults, journal.FileName+": the signature does not cover it")
	}
	key := ssh.FingerprintSHA256(check.Key)
	standing = fmt.Sprintf("Signed with the key %s. Anyone can make a key: --signers checks that this one is the laboratory's.", key)
	if signers != "" {
		owner, err := signature.SignerOf(check.Key, signers, time.Now())
		if err != nil {
			return "", nil, err
		}
		if owner == "" {
			check.Faults = append(check.Faults, fmt.Sprintf("it is signed with the key %s, which %s does not allow", key, signers))
		}
		standing = fmt.Sprintf("Signed by %s, with the key %s.", owner, key)
	}
	if len(check.Added) > 0 {
		standing += " The signature does not cover " + strings.Join(terminal.Shortened(check.Added), ", ") + "."
	}
	return standing, check.Faults, nil
}
