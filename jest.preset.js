export { default } from '@vernal/compiler/jest-preset';
