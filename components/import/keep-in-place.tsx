"use client";

import { Component, type ReactNode } from "react";

type Place = { card: Element; top: number } | null;

function scrollerOf({ parentElement: parent }: Element): Element | null {
  if (!parent) return document.scrollingElement;
  const scrolls = parent.scrollHeight > parent.clientHeight && getComputedStyle(parent).overflowY === "auto";
  return scrolls ? parent : scrollerOf(parent);
}

/**
 * Holds the question that has the focus still, since its answer can raise or settle others above it. It is a class
 * because no hook runs just before the page changes.
 */
export class KeepInPlace extends Component<{ children: ReactNode }> {
  override getSnapshotBeforeUpdate(): Place {
    const card = document.activeElement?.closest("[data-question]");
    if (!card) return null;
    const { top, bottom } = card.getBoundingClientRect();
    return bottom > 0 && top < window.innerHeight ? { card, top } : null;
  }

  override componentDidUpdate(_props: unknown, _state: unknown, place: Place): void {
    const moved = place?.card.isConnected && place.card.getBoundingClientRect().top - place.top;
    if (moved) scrollerOf(place.card)?.scrollBy(0, moved);
  }

  override render(): ReactNode {
    return this.props.children;
  }
}
