package bus

import (
	"errors"
	"slices"

	"github.com/nats-io/nats-server/v2/server"

	"sard/internal/service/access"
)

// Permissions do not cover the subject that a request names for its reply. So each role of people has a NATS account of its own,
// with no stream in it: whatever they have the server reply stays there, and cannot fill a bench's stream or push its runs out.

// These requests may have many answers.
const discovery, nextMessages = "$SRV.>", "$JS.API.CONSUMER.MSG.NEXT.>"

// permissions are those of docs/nats.md. Reading a stream takes requests to JetStream, but none that changes it.
func permissions(role access.Role) *server.Permissions {
	publish := []string{
		"sard.status.*", discovery, "$JS.API.INFO", "$JS.API.STREAM.NAMES", "$JS.API.STREAM.LIST", "$JS.API.STREAM.INFO.*",
		"$JS.API.STREAM.MSG.GET.*", "$JS.API.CONSUMER.CREATE.>", "$JS.API.CONSUMER.INFO.>", nextMessages, "$JS.API.CONSUMER.DELETE.>",
	}
	if role == access.Operator {
		publish = append(publish, "sard.cmd.>")
	}
	return &server.Permissions{
		Publish:   &server.SubjectPermission{Allow: publish},
		Subscribe: &server.SubjectPermission{Allow: []string{"sard.run.>", "sard.snapshot.*", "_INBOX.>"}},
	}
}

// addRoles gives each role that has a password a user. Services share the benches' account, and have every right.
func addRoles(opts *server.Options, policy *access.Policy) {
	for role, password := range policy.Passwords() {
		user := &server.User{Username: string(role), Password: password}
		if role != access.Service {
			user.Permissions, user.Account = permissions(role), server.NewAccount(string(role))
			opts.Accounts = append(opts.Accounts, user.Account)
		}
		opts.Users = append(opts.Users, user)
	}
}

// linkAccounts passes what each role's permissions allow between its account and the benches'.
func linkAccounts(s *server.Server, roles []*server.Account) error {
	benches := s.GlobalAccount()
	for _, role := range roles {
		people, err := s.LookupAccount(role.Name)
		if err != nil {
			return err
		}
		allowed := permissions(access.Role(role.Name))
		for _, subject := range allowed.Publish.Allow {
			answers := server.Singleton
			if slices.Contains([]string{discovery, nextMessages}, subject) {
				answers = server.Streamed
			}
			err = errors.Join(err, benches.AddServiceExportWithResponse(subject, answers, nil), people.AddServiceImport(benches, subject, subject))
		}
		for _, subject := range allowed.Subscribe.Allow {
			err = errors.Join(err, benches.AddStreamExport(subject, nil), people.AddStreamImport(benches, subject, ""))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
