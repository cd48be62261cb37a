import { create } from "zustand";

const MAX_TOASTS = 3;

export interface Toast {
  id: number;
  text: string;
  isRefusal?: boolean;
  undo?: () => void;
}

export const useToasts = create<{ toasts: Toast[] }>(() => ({ toasts: [] }));

let nextId = 0;

export function showToast(toast: Omit<Toast, "id">): void {
  useToasts.setState(({ toasts }) => ({
    toasts: [...toasts.filter(({ text }) => text !== toast.text), { ...toast, id: nextId++ }].slice(
      -MAX_TOASTS,
    ),
  }));
}

export function dismissToast(id: number): void {
  useToasts.setState(({ toasts }) => ({ toasts: toasts.filter((toast) => toast.id !== id) }));
}
