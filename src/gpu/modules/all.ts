export default import.meta.glob<string>('../../../wgsl/**/*.wgsl', { query: '?raw', import: 'default', eager: true });
