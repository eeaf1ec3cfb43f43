/** The address of a file that the build ships, relative to the script. */
declare module '*?url' {
  const url: string;
  export default url;
}
