"use client";

import { ChevronsUpDown, KeyRound, LogOut, Monitor, Moon, Sun } from "lucide-react";
import { type ReactElement, useState } from "react";
import { useConsole } from "@/components/client/console";
import { chooseTheme, currentTheme, THEMES } from "@/components/client/preferences";
import { roleLabel } from "@/components/client/roles";
import { signOut } from "@/components/client/sign-out";
import { Avatar } from "@/components/ui/avatar";
import { cn } from "@/components/ui/cn";
import { Menu, MenuCheckItem, MenuItem, MenuLabel, MenuSeparator } from "@/components/ui/overlays/menu";
import { ChangePassword } from "./change-password";
import { NAV_ROW } from "./nav-link";

export const THEME_LABELS = {
  system: { label: "System theme", icon: <Monitor aria-hidden /> },
  light: { label: "Light theme", icon: <Sun aria-hidden /> },
  dark: { label: "Dark theme", icon: <Moon aria-hidden /> },
};

function ThemeItems(): ReactElement[] {
  const [chosen, setChosen] = useState(currentTheme);
  return THEMES.map((theme) => (
    <MenuCheckItem
      key={theme}
      checked={theme === chosen}
      onCheckedChange={() => {
        chooseTheme(theme);
        setChosen(theme);
      }}
    >
      {THEME_LABELS[theme].icon}
      {THEME_LABELS[theme].label}
    </MenuCheckItem>
  ));
}

export function AccountMenu({ email }: { email: string }): ReactElement {
  const { actor } = useConsole();
  const [changing, setChanging] = useState(false);
  return (
    <>
      <Menu
        side="top"
        className="w-56"
        trigger={
          <button type="button" className={cn(NAV_ROW, "h-10 pl-1 aria-expanded:bg-hover max-lg:h-10")}>
            <Avatar name={actor.name} />
            <span className="min-w-0 flex-1 leading-4">
              <span className="block truncate font-medium text-ink">{actor.name}</span>
              <span className="block text-xs">{roleLabel(actor.role)}</span>
            </span>
            <ChevronsUpDown aria-hidden className="size-3.5" />
          </button>
        }
      >
        <MenuLabel>{email}</MenuLabel>
        <ThemeItems />
        <MenuSeparator />
        <MenuItem onSelect={() => setChanging(true)}>
          <KeyRound aria-hidden />
          Change password
        </MenuItem>
        <MenuItem onSelect={signOut}>
          <LogOut aria-hidden />
          Sign out
        </MenuItem>
      </Menu>
      {changing && <ChangePassword onClose={() => setChanging(false)} />}
    </>
  );
}
