"use client";

import { ChevronDown, Ellipsis, UserPlus } from "lucide-react";
import { type ReactElement, useState } from "react";
import { useConsole } from "@/components/client/console";
import { Avatar } from "@/components/ui/avatar";
import { Button } from "@/components/ui/controls/button";
import { SearchInput } from "@/components/ui/controls/input";
import { searchByName } from "@/components/ui/controls/search-by-name";
import { Badge } from "@/components/ui/feedback/badge";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { Card } from "@/components/ui/layout/card";
import { Menu, MenuItem, MenuLabel } from "@/components/ui/overlays/menu";
import type { Member, People } from "@/server/people/people";
import type { RecipeName } from "./access-fields";
import { AccessSummary } from "./access-summary";
import { InviteDialog } from "./invite-dialog";
import { AccessDialog, DisableDialog, ResetDialog } from "./member-dialogs";

const SEARCH_FROM = 10;

type MembersProps = Omit<People, "invitations"> & { recipes: RecipeName[] };

export function Members({ members, recipes, accountsKeptIn }: MembersProps): ReactElement {
  const { actor } = useConsole();
  const [search, setSearch] = useState("");
  const [inviting, setInviting] = useState(false);
  const [open, setOpen] = useState<{ Dialog: typeof AccessDialog; member: Member }>();
  const shown = searchByName(members, search, ({ name, email }) => `${name} ${email}`);
  const actions = (
    <>
      {members.length >= SEARCH_FROM && (
        <SearchInput
          label="Find a person"
          value={search}
          onChange={(event) => setSearch(event.target.value)}
          className="w-48"
        />
      )}
      <Button variant="primary" onClick={() => setInviting(true)}>
        <UserPlus />
        Invite
      </Button>
    </>
  );
  return (
    <Card
      flush
      title="People"
      description="Everyone with an account, and their role in this database."
      actions={actions}
    >
      <ul className="divide-y">
        {shown.map((member) => (
          <li key={member.id} className="flex flex-wrap items-center gap-x-3 gap-y-1 px-4 py-2.5">
            <Avatar name={member.name} />
            <div className="min-w-0 grow basis-40">
              <div className="flex items-center gap-2">
                <span className="truncate font-medium">{member.name}</span>
                {member.id === actor.id && <Badge>You</Badge>}
                {member.signsInBy === "provider" && <Badge>Single sign-on</Badge>}
                {member.disabled && <Badge tone="danger">Disabled</Badge>}
              </div>
              <p className="truncate text-muted text-xs">{member.email}</p>
            </div>
            <div className="flex gap-1 max-sm:w-full max-sm:pl-9">
              <Button
                className="w-56 justify-between max-sm:flex-1"
                onClick={() => setOpen({ Dialog: AccessDialog, member })}
              >
                <span className="sr-only">Access for {member.name}:</span>
                <AccessSummary access={member.access} />
                <ChevronDown className="size-3.5 text-muted" />
              </Button>
              <Menu
                align="end"
                trigger={
                  <Button variant="ghost" aria-label={`Account of ${member.name}`} className="w-8 px-0">
                    <Ellipsis />
                  </Button>
                }
              >
                {accountsKeptIn && <MenuLabel>For admins of {accountsKeptIn}</MenuLabel>}
                <MenuItem
                  disabled={accountsKeptIn !== null || member.signsInBy !== "password" || member.disabled}
                  onSelect={() => setOpen({ Dialog: ResetDialog, member })}
                >
                  Issue a reset link
                </MenuItem>
                <MenuItem
                  danger={!member.disabled}
                  disabled={accountsKeptIn !== null || member.id === actor.id}
                  onSelect={() => setOpen({ Dialog: DisableDialog, member })}
                >
                  {member.disabled ? "Enable" : "Disable"} account
                </MenuItem>
              </Menu>
            </div>
          </li>
        ))}
      </ul>
      {shown.length === 0 && <EmptyState title="Nobody matches" />}
      {inviting && <InviteDialog recipes={recipes} onClose={() => setInviting(false)} />}
      {open && <open.Dialog member={open.member} recipes={recipes} onClose={() => setOpen(undefined)} />}
    </Card>
  );
}
