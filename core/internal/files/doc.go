// Package files groups the readers of users' data. Package arrayfile decodes .npy, .npz and
// .mat, and samplefile makes a table of samples from those or from text.
package files
