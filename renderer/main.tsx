import './api/without-eval.ts';
import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/jetbrains-mono/wght.css';
import 'dockview-react/dist/styles/dockview.css';
import './ui/tokens.css';
import './ui/base.css';
import './ui/controls.css';
import './ui/feedback.css';
import './ui/overlays.css';
import './shell/shell.css';
import { createRoot } from 'react-dom/client';
import { required } from '#shared/errors.ts';
import { isDesktop } from './api/connection.ts';
import { loadPreferences } from './api/preferences.ts';
import { foundFeatures } from './found-features.ts';
import { ConnectionNotice } from './shell/connection-notice.tsx';
import { features } from './shell/feature.ts';
import { mirrorInNativeMenu } from './shell/menus.ts';
import { afterOpening } from './shell/opening.ts';
import { Shell } from './shell/shell.tsx';
import { shellFeature } from './shell/shell-feature.ts';
import { followThemePreference } from './ui/theme.ts';

features.push(shellFeature, ...foundFeatures);

const preferences = loadPreferences().then(() => {
  followThemePreference();
  if (isDesktop) afterOpening(mirrorInNativeMenu);
});

// The empty frame is built while the services start. If they never answer, the notice says why.
createRoot(required(document.getElementById('root'), 'root element')).render(
  <>
    <Shell
      canOpen={preferences.then(
        () => true,
        () => false,
      )}
    />
    <ConnectionNotice />
  </>,
);
